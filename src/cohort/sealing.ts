/** A plan of the statistics before its trial has had a night: what can be checked of it, and what it will mean. */
import { InputError } from '../core/errors.js';
import { listed } from '../core/wording.js';
import { NAMED_TARGETS, targetNamed } from '../protocol/targets.js';
import { checkConditions } from '../trial/conditions.js';
import { type TrialPlan, drawAllocation } from '../trial/allocate.js';
import { checkOutcomeNames } from '../trial/outcomes.js';
import type { OpenedAllocation } from '../trial/sealed-allocation.js';
import { CONTROL, type Endpoint, MEASURE_NAMES, RESPONSE_NAMES } from './endpoint.js';
import { type PlanFile, parsePlan } from './plan.js';

const OWN_NAMES = [...RESPONSE_NAMES, ...MEASURE_NAMES];

const sameWord = (a: string) => (b: string) => a.toLowerCase() === b.toLowerCase();

/** With its endpoint in the trial's own spelling, and with its contrast spelt out. */
export function planToSeal(given: unknown, planned: TrialPlan['conditions']): PlanFile {
  const plan = parsePlan(given, 'the plan of the statistics');
  const conditions = checkConditions(planned);
  const names = conditions.map(({ name }) => name);
  const unknown = plan.conditions?.find((name) => !names.some(sameWord(name)));
  if (unknown !== undefined)
    throw new InputError("the plan's conditions", `the trial has no "${unknown}"`, `Name some of ${listed(names)}.`);
  if (!plan.endpoint) return plan;

  const { measure: named, contrast: asked } = plan.endpoint;
  const own = OWN_NAMES.find(sameWord(named));
  if (own === undefined) checkOutcomeNames([named]);
  const measure = own ?? named;
  const targetsDeg = RESPONSE_NAMES.includes(measure) ? conditions.flatMap(({ protocol }) => protocol.targets) : [];
  const others = targetsDeg.length > 0 ? ['stimulus', CONTROL] : [];
  const level = (name: string): string => {
    const found = [...names, ...others].find(sameWord(name));
    if (found !== undefined || targetsDeg.includes(targetNamed(name))) return found ?? name.toLowerCase();
    const targets = Object.entries(NAMED_TARGETS).flatMap(([word, degrees]) =>
      targetsDeg.includes(degrees) ? word : [],
    );
    const remedy = `Name two of ${listed([...new Set([...names, ...targets, ...others])], 16)}.`;
    throw new InputError("the endpoint's contrast", `the trial has no "${name}"`, remedy);
  };
  if (!asked && names.length > 2) {
    const remedy = `Name the two of ${listed(names)} that it compares, as in --contrast ${names[0]},${names[1]}.`;
    throw new InputError('the primary endpoint', `the trial has ${names.length} conditions`, remedy);
  }
  const [first, second] = asked ?? (conditions[0].protocol.shamShare === 1 ? names.toReversed() : names);
  return { ...plan, endpoint: { measure, contrast: [level(first), level(second)] } };
}

/**
 * Draws a trial's concealed schedule into a lab's folder, which is made if it is new, and seals its plan of the
 * statistics. Returns the key's text, which the folder never holds.
 *
 * @param keep Is handed the key before the schedule is saved, so that no schedule is left whose key was not written.
 */
export function allocate(folder: string, plan: TrialPlan, keep?: (key: string) => void): string {
  const statistics = plan.statistics && planToSeal(plan.statistics, plan.conditions);
  return drawAllocation(folder, { ...plan, statistics }, keep);
}

export interface SealedEndpoint extends Endpoint {
  /** No measure or response has its name, so it must be entered for each visit. */
  readonly isOutcome: boolean;
}

export function sealedEndpoint({ statistics }: OpenedAllocation): SealedEndpoint | null {
  const { endpoint } = parsePlan(statistics?.plan ?? {}, 'the sealed plan');
  return endpoint ? { ...endpoint, isOutcome: !OWN_NAMES.includes(endpoint.measure) } : null;
}
