/** What becomes of a difference in the ISFS once arousals, and how people slept, are allowed for. */
import { distinct } from '../../cohort/known.js';
import type { StudyAnalysis } from '../../cohort/result.js';
import type { Design } from '../../cohort/statistics/design.js';
import { CHECKS, type Check, type CheckedContrast, sizeOf } from '../../cohort/statistics/isfs-checks.js';
import { SLEEP_MATCHING } from '../../cohort/statistics/sleep-matching.js';
import type { Difference } from '../../cohort/statistics/test.js';
import { fixed, pStatement, pValue } from '../../core/wording.js';
import type { Content } from '../kit/markup.js';
import { table } from '../kit/table.js';
import { sentences } from '../night/words.js';
import { signed, statement } from './words.js';

/** These are taken from the masked envelope already. */
const MASKED_MEASURES = ['isfs_strength_masked', 'isfs_rhythmic'];
/** A finding may rest on a model that keeps more people than the plain comparison does, and so has a smaller p. */
const LEEWAY = 2;
/** Of Cohen's d. */
const MIN_KEPT_EFFECT = 2 / 3;

function contrastName({ groups, occasion }: CheckedContrast, all: readonly CheckedContrast[]): string {
  if (groups.length === 1)
    return all.some((one) => one.groups.length > 1) ? `${occasion.label} in ${groups[0]}` : occasion.label;
  return (
    groups.join(' less ') + (all.some((one) => one.occasion.label !== occasion.label) ? ` (${occasion.label})` : '')
  );
}

/** Scorers and detectors count arousals differently. */
function mixedSources({ people }: Design): string | false {
  const sourceOf = (source = 'detector'): string => (source === 'annotations' ? 'scorer' : source);
  const sources = distinct(
    people.flatMap(({ nights }) => nights.map(({ summary }) => sourceOf(summary.arousalSource))),
  );
  return (
    sources.length > 1 &&
    'Arousals were not found in the same way in every night, so their index may differ for that alone: nights.tsv has the source.'
  );
}

const figures = (test: Difference, unit = ''): string => `${signed(sizeOf(test), unit)}, ${pStatement(test.p)}`;

const holdsToo = (test: Difference, plain: Difference, alpha: number): boolean =>
  test.p <= alpha && sizeOf(test) * sizeOf(plain) > 0;

/** A p that rises just over the level is no sign that arousals made the difference, so its size counts too. */
function underMasking({ plain, masked }: CheckedContrast['tests'], alpha: number): string {
  if (Number.isNaN(masked.p))
    return 'cannot be checked under masking, since too few people have masked strengths that can be compared';
  const when = `when arousals and other events are masked (masked strength ${figures(masked)})`;
  if (holdsToo(masked, plain, alpha)) return `holds ${when}`;
  if (masked.cohensD / plain.cohensD >= MIN_KEPT_EFFECT) return `is of like size, but does not hold, ${when}`;
  return `vanishes ${when}, so it may be theirs and not the rhythm's`;
}

function cautionOn({ tests }: CheckedContrast, subject: string, name: string, alpha: number): string {
  const { plain, arousal_index: index, allowing_for_arousals: allowed } = tests;
  return sentences(
    !MASKED_MEASURES.includes(name) && `${subject} ${underMasking(tests, alpha)}.`,
    index.p <= alpha &&
      !holdsToo(allowed, plain, alpha) &&
      `${subject} follows the arousal index, which differs too (${figures(index, '/h')}), and does not hold once that is allowed for (${pStatement(allowed.p)}).`,
  );
}

/**
 * What must follow a finding on this measure, with a space before it. It is empty for a measure that is not of the ISFS,
 * and where nothing differs.
 */
export function maskingCaution({ design, statistics }: StudyAnalysis, { name }: { readonly name: string }): string {
  const { alpha } = design.plan;
  const all = statistics.isfsChecks?.[name] ?? [];
  const found = all.filter(({ tests }) => tests.plain.p <= LEEWAY * alpha);
  const subjectOf = (one: CheckedContrast): string =>
    all.length > 1 ? `The difference ${contrastName(one, all)}` : 'The difference';
  const words = sentences(...found.map((one) => cautionOn(one, subjectOf(one), name, alpha)));
  const isAboutIndex = found.some(({ tests }) => tests.arousal_index.p <= alpha);
  return words && ` ${sentences(words, isAboutIndex && mixedSources(design))}`;
}

function checkName(check: Check, { minutes }: CheckedContrast): string {
  return {
    plain: 'Strength as published',
    masked: 'Masked strength',
    arousal_index: 'The arousal index itself (/h)',
    masked_share: 'The share masked, triggers aside (%)',
    allowing_for_arousals: 'Strength, allowing for the arousal index',
    equal_n2: Number.isNaN(minutes)
      ? 'Strength from equal amounts of N2'
      : `Strength from the first ${minutes} min of bouts`,
    matched_sleep: 'Strength in people matched on sleep',
  }[check];
}

export function isfsCheckTable({ design, statistics }: StudyAnalysis): Content {
  const all = statistics.isfsChecks?.isfs_strength ?? [];
  const rows = all.flatMap((contrast) =>
    CHECKS.flatMap((check) => {
      const test = contrast.tests[check];
      return test ? { contrast, check, test } : [];
    }),
  );
  const { maxGapSd, minPairs } = SLEEP_MATCHING;
  return (
    rows.length > 0 &&
    table(
      rows,
      [
        { head: 'Comparison', cell: ({ contrast, check }) => check === 'plain' && contrastName(contrast, all) },
        { head: 'Of', cell: ({ contrast, check }) => checkName(check, contrast), words: true },
        { head: 'n', cell: ({ test: { a, b } }) => (b ? `${a.n} and ${b.n}` : String(a.n)) },
        { head: 'Difference', cell: ({ test }) => signed(sizeOf(test)) },
        { head: 'd', cell: ({ test }) => fixed(test.cohensD, 2) },
        { head: 'Test', cell: ({ test }) => statement(test) },
        { head: 'p', cell: ({ test }) => pValue(test.p) },
      ],
      {
        title: 'Is a difference in strength one of arousals, or of sleep?',
        folded: all.length > 3,
        strong: ({ check }) => check === 'plain',
        note: sentences(
          'These are checks and not findings, so p is not corrected. Masking also takes out some of a true rhythm, and a check with fewer people or less N2 has less power: read the differences, and not only their p.',
          mixedSources(design),
          rows.some(({ check }) => check === 'matched_sleep') &&
            `People are matched in pairs until the groups lie within ${maxGapSd} SD in total sleep, wake after sleep onset, the shares of N2 and N3, and the length of bouts. With fewer than ${minPairs} such pairs that row is n/a.`,
        ),
      },
    )
  );
}
