/** The fitted numbers of the live estimators: plain JSON, which a protocol can name and every archive stores. */
import { readFileSync } from 'node:fs';
import { z } from 'zod';
import { InputError } from '../core/errors.js';
import { builtFile } from '../core/package.js';
import { STAGES } from '../core/stage.js';
import { parseJson, refuseNewerFormat, validate } from '../formats/json.js';
import { readText } from '../formats/text.js';
import { type FirstModel, firstModelSchema } from './generation-1/model.js';
import { LEVEL_HOURS, STAGE_FEATURE_COUNT } from './kernels/stage-features.js';
import { phaseSchema, spindlesSchema, thresholds, weight } from './model-parts.js';

/** A model's version names the generation of estimators that runs it, and that generation's decisions never change. */
export const MODEL_VERSION = 3;

const BUILT_IN_FILE = 'src/live/models/built-in.json';

/** A network beyond these would be too slow for the decision path. */
const NETWORK_LIMITS = { layers: 4, units: 256 } as const;

const unitSchema = z.strictObject({ bias: weight, weights: z.array(weight) });

const networkSchema = z.strictObject({
  centres: z.array(weight).length(STAGE_FEATURE_COUNT),
  scales: z.array(weight.positive()).length(STAGE_FEATURE_COUNT),
  layers: z
    .array(z.array(unitSchema).min(1).max(NETWORK_LIMITS.units))
    .max(NETWORK_LIMITS.layers)
    .refine(
      (layers) =>
        layers.at(-1)?.length === STAGES.length &&
        layers.every((units, k) =>
          units.every(({ weights }) => weights.length === (k === 0 ? STAGE_FEATURE_COUNT : layers[k - 1].length)),
        ),
      {
        error: `each unit needs a weight for each output of the layer before, and the last layer ${STAGES.length} units`,
      },
    ),
});

const modelSchema = z.strictObject({
  formatVersion: z.literal([2, MODEL_VERSION]),
  /** What it was fitted to, for people to read. */
  description: z.string(),
  spindles: spindlesSchema,
  stage: z.strictObject({ ...thresholds, network: networkSchema }),
  phase: phaseSchema,
});

/** Versions 2 and 3 have the same fields. */
export type CurrentModel = z.infer<typeof modelSchema>;

interface OfVersion<Version> extends Omit<CurrentModel, 'formatVersion' | 'stage'> {
  formatVersion: Version;
  stage: FirstModel['stage'] & CurrentModel['stage'];
}

/**
 * A model as it is handed to a program. Every `stage` is typed with the fields of version 1, because programs that
 * were written when there was one version read and copy them without asking. Ask `formatVersion` first: only version 1
 * has `nrem`, `deep`, `wake` and `rem`, and only later ones have `network`. In those, `enoughSigmaSwing` is always 0,
 * which has always meant that no swing is asked for.
 */
export type LiveModel = FirstModel | OfVersion<2> | OfVersion<3>;

/** What the estimators take: such a model, or one that was made with just the fields of its version. */
export type AnyModel = LiveModel | CurrentModel;

/**
 * Whether a model, or the built-in one, runs with what the third generation added to the second: sharp waves are known
 * at any size and in any stage, they and arousals shut the gate whichever montage shows them, and the stager keeps
 * the levels of the whole night.
 */
export function isThirdGeneration(model: AnyModel = builtInModel()): boolean {
  return model.formatVersion >= 3;
}

export function levelHoursOf(model: AnyModel): number {
  return isThirdGeneration(model) ? LEVEL_HOURS.wholeNight : LEVEL_HOURS.short;
}

/** The field is not enumerable, so it reaches no file, and not writable, since no other value would have an effect. */
function handedOut(model: AnyModel): LiveModel {
  if (model.formatVersion !== 1) Object.defineProperty(model.stage, 'enoughSigmaSwing', { value: 0 });
  return model as LiveModel;
}

/** A program may have copied a later model with a rule that only version 1 has, and must not believe that it holds. */
export function refuseRetiredRule({ formatVersion, stage }: AnyModel): void {
  if (formatVersion === 1 || !('enoughSigmaSwing' in stage) || stage.enoughSigmaSwing === 0) return;
  const problem = `a model of version ${formatVersion} has no rule of stage.enoughSigmaSwing`;
  throw new InputError('the model', problem, 'Leave it out. Raising stage.enterProbability makes the gate stricter.');
}

let builtIn: (LiveModel & CurrentModel) | undefined;

export function builtInModel(): LiveModel & CurrentModel {
  const read = (): CurrentModel => JSON.parse(readFileSync(builtFile(BUILT_IN_FILE), 'utf8')) as CurrentModel;
  return (builtIn ??= handedOut(read()) as LiveModel & CurrentModel);
}

/** @param subject Where the JSON came from, for errors. */
export function parseModel(json: unknown, subject: string): LiveModel {
  refuseNewerFormat(json, MODEL_VERSION, subject);
  const { formatVersion } = (json ?? {}) as { formatVersion?: unknown };
  const schema = formatVersion === 1 ? firstModelSchema : modelSchema;
  const remedy = 'Use a model file as `sigmaloop train-stager` wrote it.';
  return handedOut(validate<AnyModel>(schema, json, subject, remedy));
}

export function readModel(path: string): LiveModel {
  return parseModel(parseJson(readText(path), path), path);
}
