import { z } from 'zod';
import { DEFAULTS } from './defaults.js';
import { soundProblem } from './sound.js';
import { NAMED_TARGETS, type TargetName } from './targets.js';

/** One of a few words, in any letter case. */
function word<const Word extends string>(words: readonly Word[]): z.ZodType<Word, string> {
  const spelled = (value: unknown): unknown =>
    words.find((known) => typeof value === 'string' && known.toLowerCase() === value.trim().toLowerCase()) ?? value;
  return z.preprocess(spelled, z.enum(words)) as unknown as z.ZodType<Word, string>;
}

const between = (min: number, max: number): z.ZodNumber => z.number().min(min).max(max);
const count = (max: number): z.ZodNumber => between(1, max).int();
const DAY_SECONDS = 86_400;

export const targetSchema = z
  .union([word(Object.keys(NAMED_TARGETS) as TargetName[]), between(0, 360)], {
    error: 'expected peak, falling, trough, rising, or degrees from 0 to 360',
  })
  .transform((target) => (typeof target === 'number' ? target % 360 : NAMED_TARGETS[target]));

const holdOff = (guard: keyof typeof DEFAULTS.holdOffSeconds): z.ZodDefault<z.ZodNumber> =>
  between(1, 3600).default(DEFAULTS.holdOffSeconds[guard]);

/** A protocol file. docs/protocol.schema.json is made from this, and a test keeps the two alike. */
export const protocolSchema = z
  .strictObject({
    $schema: z.string().optional().describe('Where an editor finds this schema.'),
    formatVersion: z.literal(1).default(1).describe('The version of this format.'),
    name: z.string().min(1).max(200).default('default').describe('Shown on the dashboard and in the archive.'),
    description: z.string().max(5000).optional().describe('Free text.'),
    targets: z
      .array(targetSchema)
      .min(1)
      .max(36)
      .prefault(['trough'])
      .describe('ISFS phases, by name or in degrees: 0 peak, 90 falling, 180 trough, 270 rising.'),
    order: word(['alternate', 'blocks', 'random'])
      .default('alternate')
      .describe('How several targets are taken: in turn, in blocks, or in seeded rounds of random order.'),
    blockSize: count(1000).default(5).describe('Triggers at one target before the next, when order is blocks.'),
    sigmaBandHz: z
      .tuple([between(8, 18), between(8, 18)], { error: 'expected two frequencies from 8 to 18 Hz, such as [13, 16]' })
      .refine(([lowHz, highHz]) => highHz - lowHz >= 1, {
        error: 'the second must be at least 1 Hz above the first',
      })
      .optional()
      .describe(
        'The band whose fluctuation is followed, such as [10, 13] for slow or [13, 16] for fast sigma. By default 10 to 16 Hz.',
      ),
    maxPhaseSdDeg: between(1, 180)
      .default(DEFAULTS.maxPhaseSdDeg)
      .describe('The needed confidence: fire only while the uncertainty of the phase is at most this.'),
    phaseToleranceDeg: between(5, 90)
      .default(DEFAULTS.phaseToleranceDeg)
      .describe('How far from the target the estimated phase may be.'),
    stages: z
      .array(word(['N1', 'N2', 'N3']))
      .min(1)
      .default(['N2', 'N3'])
      .describe('The stages in which to stimulate. Wake and REM always shut the gate.'),
    stableSleepSeconds: between(0, 3600)
      .default(DEFAULTS.stableSleepSeconds)
      .describe('How long those stages must have lasted without a break.'),
    refractorySeconds: between(0.5, 3600)
      .default(DEFAULTS.refractorySeconds)
      .describe('The least time between two triggers.'),
    maxPerMinute: count(60).default(DEFAULTS.maxPerMinute).describe('The most triggers, shams included, in any 60 s.'),
    maxPerNight: count(20_000).default(DEFAULTS.maxPerNight).describe('The most triggers, shams included, in all.'),
    window: z
      .strictObject({
        from: word(['recording', 'sleep'])
          .default('recording')
          .describe('What the window is counted from: the first sample, or the first opening of the gate.'),
        startSeconds: between(0, DAY_SECONDS).default(0),
        endSeconds: between(1, 2 * DAY_SECONDS)
          .nullable()
          .default(null),
      })
      .refine(({ startSeconds, endSeconds }) => endSeconds === null || endSeconds > startSeconds, {
        error: 'endSeconds must be later than startSeconds',
      })
      .prefault({})
      .describe('When in the night to stimulate.'),
    shamShare: between(0, 1).default(0).describe("The share of each target's triggers that are shams."),
    randomPhaseShare: between(0, 1)
      .default(0)
      .describe('The share of triggers that aim at a random phase, as a control.'),
    spindle: word(['any', 'outside', 'during'])
      .default('any')
      .describe('Fire only outside, or only during, a spindle.'),
    slowWave: word(['any', 'up-state']).default('any').describe("Fire only on a slow wave's up-state."),
    maxRhythmP: between(0.001, 1)
      .nullable()
      .default(null)
      .describe('Fire only while the running evidence of rhythm has at most this p.'),
    sound: z
      .string()
      .superRefine((sound, context) => {
        const message = soundProblem(sound);
        if (message !== null) context.addIssue({ code: 'custom', message });
      })
      .optional()
      .describe(
        "What the night's sound output plays in place of its own sound: pink or tone with ms, hz and ramp, such as tone,hz=500, or a .wav file or a list of them, relative to this file.",
      ),
    outputDelaySeconds: between(0, 2)
      .default(0)
      .describe("The output's delay, as `sigmaloop latency` measures it. Triggers are sent this much earlier."),
    maxLatenessSeconds: between(0.005, 1)
      .default(DEFAULTS.maxLatenessSeconds)
      .describe('A trigger that would leave later than this after its sample was taken is dropped and logged.'),
    staleSeconds: between(0.1, 5).default(DEFAULTS.staleSeconds).describe('Data older than this shuts the gate.'),
    holdOffSeconds: z
      .strictObject({
        gap: holdOff('gap'),
        stale: holdOff('stale'),
        quality: holdOff('quality'),
        arousal: holdOff('arousal'),
      })
      .prefault({})
      .describe('How long each guard stays shut after its cause has ended.'),
    blinded: z.boolean().default(false).describe('Hide which triggers are shams from the dashboard and the terminal.'),
    seed: between(0, 2 ** 32 - 1)
      .int()
      .optional()
      .describe('Fixes the order, the shams and the random phases. A live night without one draws its own.'),
    model: z.string().min(1).optional().describe('A model file from `sigmaloop train-stager`, relative to this file.'),
  })
  .meta({ title: 'sigmaloop protocol' });

/** A protocol as it is written: every field is optional. */
export type ProtocolInput = z.input<typeof protocolSchema>;

/** A protocol with every default filled in, and its targets in degrees. */
export type Protocol = z.output<typeof protocolSchema>;

/** A protocol as a night runs it. */
export type SeededProtocol = Protocol & { readonly seed: number };
