import { type Stage, isNrem } from '../core/stage.js';
import type { Adds, FindingsWith } from './fields.js';
import { type Baseline, BaselineLikeness } from './kernels/baseline.js';
import { ContactGuard } from './kernels/contact.js';
import { RemSigns } from './kernels/rem-signs.js';
import { StageFeatures } from './kernels/stage-features.js';
import { type StageModel, Stager } from './kernels/stager.js';
import { type Step, addingToSecond } from './step.js';

/** Asked at each whole second. A stage stands in for the stager's; null leaves it to the stager. */
export type GivenStage = (timeSeconds: number) => Stage | null;

/**
 * Stages each second, also behind a given stage. The guard for a lost electrode runs here because each needs the other:
 * it learns the sleeper's levels in the stager's N2 and N3, and the stager must learn nothing while contact is lost.
 */
export function stageSleep(
  model: StageModel,
  givenStage?: GivenStage,
  levelHours?: number,
): Step<FindingsWith<'spectrum' | 'eyesAndChin' | 'baseline'>, Adds<'staging'>> {
  return addingToSecond('staging', () => {
    const [features, stager] = [new StageFeatures(levelHours), new Stager(model)];
    const [remSigns, likeness] = [new RemSigns(), new BaselineLikeness()];
    let contact = new ContactGuard();
    let lastBaseline: Baseline | null = null;
    return {
      endSecond: ({ timeSeconds, spectrum, eyesAndChin, baseline }) => {
        // A new baseline says that the signal is EEG as it is now, as after an electrode was put back.
        if (baseline && baseline !== lastBaseline) [contact, lastBaseline] = [new ContactGuard(), baseline];
        const electrodeLost = contact.isLost(spectrum);
        const eeg = electrodeLost ? null : spectrum;
        const rem = remSigns.next(eyesAndChin);
        const awake = eeg && baseline && likeness.next(eeg, baseline);
        const values = features.next(eeg, remSigns);
        const stagerStage = stager.next(values, awake ? 'W' : rem ? 'R' : features.showNrem ? null : '?');
        if (eeg && isNrem(stagerStage)) contact.learn(eeg);
        const stage = givenStage?.(timeSeconds) ?? stagerStage;
        return { stage, stagerStage, nremProbability: stager.nremProbability, electrodeLost };
      },
    };
  });
}
