/** What a study says of the responses to its stimuli. */
import { isTested } from '../../analysis/stimulation/balance.js';
import type { StudyAnalysis } from '../../cohort/result.js';
import { type EffectsBySet, type StimulationEffects, setTests } from '../../cohort/statistics/stimulation.js';
import { groupedBy } from '../../core/grouped-by.js';
import type { Passes } from './verdicts.js';
import { controlInWords, evidence, intervalInWords, setName, setTitle, signed } from './words.js';

const lowered = (words: string): string => words.replace(/^(At|With|All) /, (start) => start.toLowerCase());

const whoIn = ({ design }: StudyAnalysis, group: string | null): string =>
  group === null || design.plan.groups.length === 1 || design.trial?.conditions.includes(group) ? '' : ` in ${group}`;

/** Of each response in each condition and group, the first set of triggers in which it holds. */
function effectClaims(study: StudyAnalysis, bySet: EffectsBySet, passes: Passes): string[] {
  const holding = setTests(bySet).filter(({ test }) => passes(test));
  return groupedBy(holding, ({ quantity, group, set }) => JSON.stringify([quantity.name, group, set.condition])).map(
    ([{ quantity, set, group, control, test }]) =>
      `${quantity.label}${whoIn(study, group)}, ${lowered(setTitle(set, bySet.sets))}: stimulus less control is ${signed(test.estimate?.value, quantity.unit)}${intervalInWords(test)} ${evidence(test)}. The control was ${controlInWords(control)}.`,
  );
}

function contrastInWords(
  study: StudyAnalysis,
  { sets: all }: StimulationEffects,
  test: NonNullable<StimulationEffects['contrasts']>[number],
): string {
  const { quantity, sets, group } = test;
  const [first, second] = sets.map((set) => setName(set, all));
  return `${quantity.label}${whoIn(study, group)}: the effect of a stimulus in "${first}" less that in "${second}" is ${signed(test.estimate?.value, quantity.unit)}${intervalInWords(test)} ${evidence(test)}.`;
}

/** With two sets in one group, a model would only be a second try at the question that their contrast answers. */
const modelsBeyondContrasts = ({ models }: StimulationEffects): StimulationEffects['models'] =>
  models.filter(({ levels, means }) => levels.length > 2 || means.length > 1);

export function responseClaims(study: StudyAnalysis, passes: Passes): string[] {
  const { stimulation } = study.statistics;
  if (!stimulation) return [];
  const contrasts = (stimulation.contrasts ?? []).filter(passes);
  const dependent = [...modelsBeyondContrasts(stimulation), ...(stimulation.byCue?.models ?? [])].filter(
    ({ quantity, factor, effects }) =>
      passes(effects.b) &&
      (factor === 'cue' ||
        !stimulation.contrasts?.some(
          (test) => test.quantity === quantity && test.pCorrected <= study.design.plan.alpha,
        )),
  );
  return [
    ...effectClaims(study, stimulation, passes),
    ...contrasts.map((test) => contrastInWords(study, stimulation, test)),
    ...dependent.map(
      ({ quantity, factor, effects }) =>
        `${quantity.label}: the effect of a stimulus depends on the ${factor} ${evidence(effects.b)}.`,
    ),
  ];
}

/** What does not hold, and what could not be tested. */
export function responseRemarks(study: StudyAnalysis): string[] {
  const { stimulation } = study.statistics;
  if (!stimulation) return [];
  const { alpha } = study.design.plan;
  const { sets, effects, inGroups = [], contrasts = [] } = stimulation;
  const ofEffects = effects.flatMap(({ maps }) => maps.flatMap(({ tests }) => tests));
  const noneHolds = (tests: readonly { p: number; pCorrected: number }[]): boolean =>
    tests.some(({ p }) => Number.isFinite(p)) && !tests.some(({ pCorrected }) => pCorrected <= alpha);
  const { endpoint } = study.statistics;
  const other = endpoint?.controls.length && endpoint.test.p <= alpha ? 'other ' : '';
  const unfair = inGroups.filter(({ control }) => !isTested(control));
  return [
    noneHolds(ofEffects) && `No ${other}response to a stimulus differs from its control at ${alpha} after correction.`,
    noneHolds([...contrasts, ...modelsBeyondContrasts(stimulation).map((model) => model.effects.b)]) &&
      `No ${other}effect of a stimulus differs between the targets or conditions after correction. The section on stimulation gives each difference with its interval.`,
    unfair.length === 0 &&
      !ofEffects.some(({ p }) => Number.isFinite(p)) &&
      'Stimulus cannot be tested against its control, since too few people have both.',
    ...unfair.map(
      ({ set, group, control }) =>
        `Responses${whoIn(study, group)}, ${lowered(setTitle(set, sets))}: n/a. ${control.note}`,
    ),
  ].filter((sentence) => sentence !== false);
}
