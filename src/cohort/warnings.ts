/** What a reader must know before believing a study's tests. */
import { optionName } from '../core/option-name.js';
import { counted, listed, pStatement, pValue } from '../core/wording.js';
import { sd } from '../dsp/descriptive.js';
import { orderCount } from '../stats/relabel.js';
import { distinct } from './known.js';
import type { MeasuredNight } from './nights/run.js';
import { DEPEND_ON_MARKS } from './nights/summary.js';
import type { Design } from './statistics/design.js';
import { covariateOf } from './statistics/people.js';
import { treatmentsIn } from './statistics/responses/treated-alike.js';
import type { SiteMap } from './statistics/site-maps.js';
import type { StudyStatistics } from './statistics/statistics.js';
import { byGroup, groupPairs } from './statistics/values.js';
import { nightTitle } from './study/title.js';

const MOST_CHOICES_SHOWN = 8;

export function nightWarnings(nights: readonly MeasuredNight[]): string[] {
  const references = distinct(nights.map(({ summary }) => summary.reference));
  const named = (test: (night: MeasuredNight) => boolean): string =>
    nights.every(test) ? 'any night' : listed(nights.filter(test).map(nightTitle), 8);
  const automatic = named(({ summary }) => summary.stagedAutomatically);
  const boutless = named(
    ({ summary: { measures } }) => measures.bout_count?.[0][1] === 0 && measures.isfs_strength?.length !== 0,
  );
  const concealed = named(({ summary }) => summary.concealed === true);
  const choices = distinct(nights.flatMap(({ summary }) => summary.choices ?? [])).map((choice) => {
    const count = nights.filter(({ summary }) => summary.choices?.includes(choice)).length;
    return `In ${counted(count, 'night')}: ${choice}`;
  });
  return [
    concealed &&
      `The condition is still concealed in ${concealed === 'any night' ? 'every night' : concealed}, so those triggers are neither shown nor compared. \`sigmaloop unblind\` opens a trial when it is over.`,
    ...choices.slice(0, MOST_CHOICES_SHOWN),
    choices.length > MOST_CHOICES_SHOWN && "The readers made further choices, which each night's own report lists.",
    references.length > 1 &&
      `The nights differ in their reference (${references.join('; ')}), which changes amplitudes. ${optionName('reference', '--reference')} sets one for all.`,
    automatic &&
      `No hypnogram was given for ${automatic}, so the stages are automatic, and no scorer has checked them.`,
    ...nights.flatMap((night) => night.summary.scoringDoubts?.map((doubt) => `${nightTitle(night)}: ${doubt}`) ?? []),
    boutless &&
      `There is no N2 bout long enough, and so no ISFS, in ${boutless}. ${optionName('minBoutSeconds', '--min-bout')} admits shorter ones.`,
  ].flatMap((warning) => warning || []);
}

/** Few people can be relabelled in few ways, and no p is smaller than one of them. */
function smallnessWarnings(design: Design, { maps }: StudyStatistics): string[] {
  const { alpha, maps: method } = design.plan;
  if (method === 'fdr' || method === 'bonferroni') return [];
  const sizes = byGroup(design, design.people).map(({ length }) => length);
  const pairs = groupPairs(design);
  // The mirror image of the true labelling ties with it.
  const leastBetween = pairs.map(
    ([a, b]) =>
      (sizes[a] === sizes[b] ? 2 : 1) / orderCount([a, b].flatMap((group) => Array<number>(sizes[group]).fill(group))),
  );
  const isTested = ({ tests }: SiteMap): boolean => tests.filter(({ p }) => Number.isFinite(p)).length > 1;
  const ofChannels = maps.filter(({ measure }) => measure.sites === 'channel');
  const leastWithin = 2 / 2 ** Math.min(...sizes);
  const floors: [test: string, p: number][] = [
    [
      'a map of two groups',
      ofChannels.some(({ differences }) => differences.some(isTested)) ? pairs.length * Math.max(...leastBetween) : 0,
    ],
    ['a map of change', ofChannels.some(({ changes }) => changes.some(isTested)) ? sizes.length * leastWithin : 0],
  ];
  return floors
    .filter(([, p]) => p > alpha)
    .map(
      ([test, p]) =>
        `With so few people, permutation cannot give ${test} a corrected p below ${pValue(Math.min(1, p))}. A plan with "maps": "bonferroni" can, if the values are normal.`,
    );
}

/** From here on, a test that pools the spreads rejects about 8% of true nulls instead of 5%. */
const UNEQUAL = { sizes: 1.4, spreads: 1.5 };

/** A test that pools the spreads is too bold where the smaller group is the more varied. */
function spreadWarnings(design: Design, { families: { outcomes, primary } }: StudyStatistics): string[] {
  const { test } = design.plan;
  const affected = [outcomes, primary].flatMap(({ comparisons, nightModels, crossovers, secondFactorModels }) => {
    const modelled = [...nightModels, ...crossovers, ...secondFactorModels].map(({ quantity }) => quantity);
    const isUnequal = (small: readonly number[], large: readonly number[]): boolean =>
      small.length > 2 && large.length >= UNEQUAL.sizes * small.length && sd(small) >= UNEQUAL.spreads * sd(large);
    return comparisons
      .filter(({ quantity }) => test !== 'welch' || modelled.includes(quantity))
      .filter(({ values }) => values.some((small) => values.some((large) => isUnequal(small, large))))
      .map(({ quantity }) => quantity.label);
  });
  if (affected.length === 0) return [];
  const remedy =
    test === 'welch'
      ? "The models of two factors assume one spread, and may give too small a p. Welch's tests between the groups do not."
      : 'The tests assume one spread, and may give too small a p. A plan with "test": "welch" does not.';
  return [`A smaller group varies much more than a larger one in ${listed(distinct(affected))}. ${remedy}`];
}

function adjustmentWarnings({ plan, people, trial }: Design, { families }: StudyStatistics): string[] {
  const measured = Object.values(families).flatMap(({ comparisons }) =>
    comparisons.map(({ quantity }) => quantity.name),
  );
  const isColumn = (name: string): boolean => name in people[0].nights[0].covariates;
  const absent = plan.adjust.filter(
    (name) => !isColumn(name) && !measured.includes(name) && !(name === 'order' && trial?.kind === 'crossover'),
  );
  const lacking = people.filter((person) =>
    plan.adjust.filter(isColumn).some((name) => covariateOf(person, name) === null),
  );
  return [
    absent.length > 0 && `No night has a value of ${listed(absent)}, so the tests are not adjusted for that.`,
    lacking.length > 0 &&
      `People who lack a covariate are left out of the adjusted tests: ${listed(lacking.map(({ subject }) => subject))}.`,
  ].flatMap((warning) => warning || []);
}

function loggedWarnings({ people }: Design): string[] {
  const logged = people.flatMap(({ nights }) => nights).filter(({ summary }) => summary.logged?.length);
  return logged.length === 0
    ? []
    : [
        `The triggers of ${listed(logged.map(nightTitle), 6)} were only logged, and nothing reached the sleeper. They never count as stimuli, but can be their control.`,
      ];
}

function treatmentWarnings(design: Design, { families }: StudyStatistics): string[] {
  const isMeasured = Object.values(families).some(({ comparisons }) =>
    comparisons.some(({ quantity }) => DEPEND_ON_MARKS.includes(quantity.name)),
  );
  return isMeasured && treatmentsIn(design).length > 1
    ? [
        `The nights' triggers were not all chosen alike, and leaving them out takes more of a sleeper's own rhythm at one target than at another. So ${listed(DEPEND_ON_MARKS)} are compared only with nights that have the same triggers, or virtual shams of them.`,
      ]
    : [];
}

/** Order is a check and no finding, but an effect that carried over would bias the endpoint. */
function carryOverWarnings({ plan }: Design, { endpoint, families }: StudyStatistics): string[] {
  const model = Object.values(families)
    .flatMap(({ crossovers }) => crossovers)
    .find(({ quantity }) => quantity === endpoint?.quantity);
  const p = model?.effects.order.p ?? NaN;
  return p <= plan.alpha
    ? [
        `The primary endpoint depends on which condition came first (${pStatement(p)}). That may be chance, or an effect that carried over to the next visit and biases the estimate.`,
      ]
    : [];
}

function outcomeWarnings({ trial, plan: { outcomes } }: Design): string[] {
  return trial?.kind === 'parallel' && outcomes.length > 1
    ? [`These columns are all taken as outcomes: ${listed(outcomes)}. A plan's "outcomes" can name fewer.`]
    : [];
}

export function designWarnings(design: Design, statistics: StudyStatistics): string[] {
  return [
    ...design.warnings,
    ...[
      carryOverWarnings,
      loggedWarnings,
      treatmentWarnings,
      outcomeWarnings,
      adjustmentWarnings,
      spreadWarnings,
      smallnessWarnings,
    ].flatMap((warnings) => warnings(design, statistics)),
  ];
}
