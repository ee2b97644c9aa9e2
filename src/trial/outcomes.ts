/** What was measured of a person at a visit. Each name becomes a column of the study table. */
import { InputError } from '../core/errors.js';
import { columnKey } from '../formats/table.js';
import { isMissing } from '../formats/table/missing.js';
import type { Night, OutcomeValue, Trial, Visit } from './ledger/state.js';
import { listVisits, titleOf } from './nights.js';

const MAX_OUTCOMES = 100;

/** The study table's own columns, under every name that `cohort` knows them by. */
const TAKEN =
  /^(subject(id)?|participant(id)?|sub|id|night|session|visit|condition|recording|edf|eeg|file|path|hypnogram|scoring|scorer|stages|electrodes|simulated|unstimulated)$/;
/** A letter in place of a digit, as in `3O` or `l2`, or a unit after the number. */
const NEARLY_A_NUMBER = /^[-+−]?((?=.*\d)[\dOoIl.,]+|[\d.,]+\s*(%|[a-zµ]{1,3}))$/iu;

export type OutcomeValues = Readonly<Record<string, OutcomeValue>>;
export interface VisitOutcomes extends Visit {
  readonly values: OutcomeValues;
}

export function outcomesOf(trial: Trial): VisitOutcomes[] {
  return listVisits(trial).flatMap(({ subject, visit, outcomes }) =>
    subject === null || visit === null || outcomes.size === 0
      ? []
      : { subject, visit, values: Object.fromEntries(outcomes) },
  );
}

export function outcomeNames(nights: readonly Night[]): string[] {
  return [...new Set(nights.flatMap(({ outcomes }) => [...outcomes.keys()]))];
}

/** @param known Names that are columns already. */
export function checkOutcomeNames(names: readonly string[], known: readonly string[] = [], noun = 'outcome'): void {
  const all = [...new Set([...known, ...names])];
  if (all.length > MAX_OUTCOMES)
    throw new InputError('outcomes', `there are ${all.length} kinds`, `Keep to ${MAX_OUTCOMES}.`);
  for (const name of names) {
    const subject = `${noun} "${name.slice(0, 60)}"`;
    if (!/^\p{L}[^\p{Cc}]{0,59}$/u.test(name))
      throw new InputError(subject, 'this cannot name a column', 'Begin with a letter, and keep to 60 characters.');
    if (TAKEN.test(columnKey(name)))
      throw new InputError(subject, 'the study table has such a column of its own', 'Choose another name.');
    const twin = all.find((other) => other !== name && columnKey(other) === columnKey(name));
    if (twin) throw new InputError(subject, `it would be taken for "${twin}"`, 'Spell it one way for every visit.');
  }
}

/** The name of the primary endpoint, whatever it is, if one was sealed. */
export function primaryName({ allocation }: Trial): string | undefined {
  const { measure } = Object(allocation?.statistics?.plan.endpoint) as { measure?: string };
  return measure;
}

export const notANumber = (name: string, text: string): InputError =>
  new InputError(
    `${name} "${text}"`,
    `this is not a number, as ${name} must be`,
    'Correct it, or leave it empty if it is missing.',
  );

/** One stray text would take a whole column out of the statistics, and only after the unblinding. */
function checkValue(trial: Trial, name: string, value: OutcomeValue, others: readonly Night[]): void {
  const subject = `${name} "${value}"`;
  const entered = others.filter(({ outcomes }) => outcomes.has(name));
  const hasNumbers = entered.some(({ outcomes }) => typeof outcomes.get(name) === 'number');
  if (typeof value === 'number') {
    if (entered.length === 0 || hasNumbers) return;
    const problem = `it is a number, and "${titleOf(entered[0])}" has the text "${entered[0].outcomes.get(name)}"`;
    throw new InputError(subject, problem, 'Correct that first, or use another column.');
  }
  if (hasNumbers || name === primaryName(trial)) throw notANumber(name, value);
  if (NEARLY_A_NUMBER.test(value))
    throw new InputError(
      subject,
      'this is nearly a number, but would be kept as text',
      'Write the digits alone, with no unit.',
    );
}

export function checkOutcomes(trial: Trial, night: Night, values: Readonly<Record<string, OutcomeValue | null>>): void {
  const others = [...trial.nights.values()].filter((other) => other.kind === 'visit' && other !== night);
  const given = Object.entries(values).filter((pair): pair is [string, OutcomeValue] => pair[1] !== null);
  const names = given.map(([name]) => name);
  const stratum = Object.keys(trial.allocation?.strata ?? {}).find((factor) =>
    names.map(columnKey).includes(columnKey(factor)),
  );
  if (stratum !== undefined)
    throw new InputError(`outcome "${stratum}"`, 'it was given with each person, as a stratum', 'Leave it out here.');
  checkOutcomeNames(names, outcomeNames([...others, night]));
  for (const [name, value] of given) checkValue(trial, name, value, others);
}

/** A value as it was typed; null for none. `1,500` is one and a half in some labs and fifteen hundred in others. */
export function typedOutcome(name: string, text: string): OutcomeValue | null {
  const plain = text.normalize('NFKC').trim().replace('−', '-');
  if (isMissing(plain)) return null;
  if (/^[-+]?\d[\d.]*,[\d,.]+$/.test(plain))
    throw new InputError(`${name} "${text}"`, 'a comma in a number can be read in two ways', 'Write it as in 1500.5.');
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d{1,2})?$/i.test(plain) ? Number(plain) : text.trim();
}

/** Those of the values that the night does not have already. */
export function changedOutcomes(
  { outcomes }: Night,
  values: Readonly<Record<string, OutcomeValue | null>>,
): Record<string, OutcomeValue | null> {
  return Object.fromEntries(Object.entries(values).filter(([name, value]) => (outcomes.get(name) ?? null) !== value));
}
