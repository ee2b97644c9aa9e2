/** The question of a trial of targets or conditions: whether stimulus less control differs between two sets. */
import { isTested } from '../../../analysis/stimulation/balance.js';
import { sum } from '../../../dsp/descriptive.js';
import { tTwoSided } from '../../../stats/distributions.js';
import { summarise } from '../../../stats/t-test.js';
import { known } from '../../known.js';
import { membersOf, sampleFrom } from '../contrasts.js';
import type { Design } from '../design.js';
import { type Difference, estimateTest } from '../test.js';
import { type Compared, type Comparer, type ControlUsed, differenceAmong } from './comparison.js';
import { periodsBetween } from './pairing.js';
import type { StimulusSet } from './parts.js';
import type { Reading } from './readings.js';

export interface Tested {
  readonly test: Difference;
  /** What was tested, for each of the design's people. */
  readonly values: readonly number[];
  /** One for a set against its control, or two sets against each other; two where each has its own. */
  readonly controls: readonly ControlUsed[];
}

const valuesOf = (one: Compared, reading: Reading): number[] => one.read(reading, 1).tested.map(([value]) => value);

const withNotes = (test: Difference, controls: readonly ControlUsed[]): Difference => {
  const note = controls.find((used) => !isTested(used))?.note ?? controls.find((used) => used.note)?.note;
  const few =
    Number.isNaN(test.p) && controls.every(isTested) ? 'Not tested: too few people have values that vary.' : null;
  return { ...test, note: few ?? note ?? undefined };
};

export function againstControl(one: Compared, reading: Reading): Tested {
  const { sample } = one.pairing;
  const values = valuesOf(one, reading);
  const test = differenceAmong(sample, values);
  return { test: withNotes(test, [one.used]), values, controls: [one.used] };
}

/** The first sample's mean less those of the others, with Satterthwaite's degrees of freedom. */
function welchContrast(
  samples: readonly (readonly number[])[],
): Pick<Difference, keyof ReturnType<typeof estimateTest>> {
  const summaries = samples.map((values) => summarise(known(values)));
  const variances = summaries.map(({ n, sd }) => sd ** 2 / n);
  const value = summaries[0].mean - sum(summaries.slice(1).map(({ mean }) => mean));
  const standardError = Math.sqrt(sum(variances)) || NaN;
  const df = sum(variances) ** 2 / sum(variances.map((variance, i) => variance ** 2 / (summaries[i].n - 1)));
  const t = value / standardError;
  return estimateTest("Welch's t of three arms", {
    value,
    standardError,
    df,
    t,
    p: Number.isFinite(t + df) ? tTwoSided(t, df) : NaN,
  });
}

/** Two arms, of which one or both are controlled by a third. That one's own difference between the two kinds of moment is taken off. */
function betweenTwoArms(a: Compared, b: Compared, reading: Reading): Pick<Tested, 'test' | 'values'> {
  const [[ownA, thirdA = []], [ownB, thirdB = []]] = [a, b].map(({ pairing }) => membersOf(pairing.sample));
  const [first, second] = [valuesOf(a, reading), valuesOf(b, reading)];
  const values = first.map((value, person) =>
    ownA.includes(person) ? value : ownB.includes(person) ? second[person] : NaN,
  );
  const sample = sampleFrom([ownA, ownB]);
  const plain = differenceAmong(sample, values);
  if (thirdA.length + thirdB.length === 0) return { test: plain, values };
  const third = (thirdA.length > 0 ? thirdA : thirdB).map(
    (person) => (thirdA.length > 0 ? first[person] : 0) - (thirdB.length > 0 ? second[person] : 0),
  );
  const test = welchContrast([...[ownA, ownB].map((own) => own.map((person) => values[person])), third]);
  const cohensD = (plain.cohensD * (test.estimate?.value ?? NaN)) / (plain.estimate?.value ?? NaN);
  return { test: { ...plain, ...test, cohensD, cliffsDelta: NaN, percentChange: NaN }, values };
}

/** Gives the test of any response. */
export function setContrast(
  design: Design,
  comparer: Comparer,
  sets: readonly [StimulusSet, StimulusSet],
): (reading: Reading) => Tested {
  const [a, b] = sets.map((set) => comparer.withControl(set));
  const hasOwn = ({ used }: Compared): boolean =>
    isTested(used) && used.kinds.every(({ kind }) => kind === 'own shams');
  // A control from a third night would only add its noise to two conditions that are alike.
  const direct = hasOwn(a) && hasOwn(b) ? null : comparer.withEachOther(...sets);
  if (direct && isTested(direct.used) && direct.pairing.stimuli.flat().length >= a.pairing.stimuli.flat().length / 2)
    return (reading) => againstControl(direct, reading);
  const controls = [a.used, b.used];
  const isParallel = design.trial?.kind === 'parallel' && sets[0].condition !== sets[1].condition;
  return (reading) => {
    if (isParallel) {
      const { test, values } = betweenTwoArms(a, b, reading);
      return { test: withNotes(test, controls), values, controls };
    }
    const second = valuesOf(b, reading);
    const values = valuesOf(a, reading).map((value, person) => value - second[person]);
    const groups = membersOf(a.pairing.sample);
    const sample = sampleFrom(
      groups,
      groups.length === 1 ? periodsBetween(design, a.pairing.stimuli, b.pairing.stimuli) : [],
    );
    const fair = a.used.arm === b.used.arm ? values : values.map(() => NaN);
    return { test: withNotes(differenceAmong(sample, fair), controls), values, controls };
  };
}
