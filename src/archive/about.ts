/** archive.json: all that a night's decisions depend on besides its samples and commands. */
import { z } from 'zod';
import { STAGES } from '../core/stage.js';
import { protocolSchema } from '../protocol/schema.js';

export const FORMAT_VERSION = 2;

const sampleCount = z.number().int().min(0);

const source = z.object({ name: z.string() }).catchall(z.union([z.string(), z.number(), z.boolean()]));
/** Indexes into `channels`. */
const montage = z.object({ channels: z.array(sampleCount).min(1), reference: z.array(sampleCount) });
/** For each output in turn, all that it was opened with. */
const outputSettings = z.array(z.record(z.string(), z.unknown()));

/** What format 2 added is optional here. */
export const aboutSchema = z.object({
  formatVersion: z.literal([1, FORMAT_VERSION]),
  programVersion: z.string(),
  /** Of the build that began the night, as `COMMIT` gives it. Absent before 0.3.0. */
  programCommit: z.string().optional(),
  mode: z.enum(['live', 'simulation', 'replay']),
  /** The lab's clock at the first sample, without a zone. */
  startTime: z.iso.datetime({ local: true }).nullable(),
  /** The length that the night was given, if any. */
  durationSeconds: z.number().positive().nullable().optional(),
  /** Set when the night's condition is concealed. */
  concealed: z.object({ subject: z.string(), visit: z.number().int().min(1) }).optional(),
  /** Which of a lab's nights this is: its key in the lab's ledger. */
  labNight: z.string().optional(),
  /** Set when the night takes no outputs and cannot be armed, as an adaptation night. */
  recordOnly: z.boolean().optional(),
  source,
  /** For a replay, which keeps no EEG of its own. */
  input: z
    .object({
      path: z.string(),
      /** From the archive's folder, for when both have been moved together. */
      relativePath: z.string(),
      options: z.object({
        rateHz: z.number().optional(),
        unit: z.string().optional(),
        stream: z.string().optional(),
        invert: z.union([z.boolean(), z.array(z.string()).readonly()]).optional(),
        ignoreMarks: z.boolean().optional(),
        readingVersion: z.number().optional(),
      }),
      bytes: z.number(),
      sha256: z.string(),
    })
    .nullable(),
  rateHz: z.number().positive(),
  channels: z.array(
    z.object({
      label: z.string(),
      kind: z.enum(['eeg', 'eog', 'emg', 'ecg', 'other']),
      unit: z.string(),
      range: z.object({ min: z.number(), max: z.number(), step: z.number() }).nullable(),
    }),
  ),
  montage,
  fallbacks: z.array(montage).optional(),
  impedancesOhm: z.array(z.number().nullable()).nullable(),
  outputs: z.array(z.string()),
  outputSettings: outputSettings.optional(),
  /** A concealed archive that has not been revealed has a stand-in, with no targets. */
  protocol: protocolSchema.required({ seed: true }),
  /** The generation of live estimators that ran, which is the `formatVersion` of their model. */
  estimatorGeneration: z.number().int().optional(),
  /** The working folder and the flags with which the command opened the source and the outputs. */
  launch: z.object({ folder: z.string(), flags: z.record(z.string(), z.unknown()) }).optional(),
  hypnogram: z
    .array(z.object({ onsetSeconds: z.number(), durationSeconds: z.number(), stage: z.enum(STAGES) }))
    .nullable(),
  /** When a sample count was reached, in UTC and on the host's monotonic clock, which no time change moves. */
  anchors: z.array(
    z.object({
      sample: sampleCount,
      utc: z.iso.datetime(),
      monotonicMs: z.number(),
      /** The computer's uptime then, and a name for the start from which that counts. Absent before 0.3.0. */
      uptimeMs: z.number().optional(),
      boot: z.string().optional(),
      clippedValues: sampleCount.optional(),
    }),
  ),
  /** Each time that the night went on after being cut off: how many samples had been kept, and with what it went on. */
  resumes: z
    .array(
      z.object({
        sample: sampleCount,
        utc: z.iso.datetime(),
        programVersion: z.string(),
        programCommit: z.string().optional(),
        source,
        outputs: z.array(z.string()),
        outputSettings: outputSettings.optional(),
        /** Where the outage's length came from, what the clock alone made it, and any doubt. Absent before 0.3.0. */
        outage: z
          .object({
            basis: z.enum(['measured', 'clock', 'stated', 'unknown']),
            clockSeconds: z.number(),
            remark: z.string().optional(),
          })
          .optional(),
      }),
    )
    .optional(),
  /** Null while the night runs, and after a crash. */
  end: z
    .object({
      sampleCount,
      /** Values that were not numbers, or lay beyond their channel's range, and are stored at its rail. */
      clippedValues: sampleCount,
      /** Nobody asked for its end: the computer shut down, its terminal closed or its source failed. It can be resumed. */
      interrupted: z.boolean().optional(),
      sha256: z.record(z.string().regex(/^\w+\.\w+$/), z.string()),
    })
    .nullable(),
});

export type About = z.infer<typeof aboutSchema>;
export type Anchor = About['anchors'][number];
export type ConcealedVisit = NonNullable<About['concealed']>;
export type Launch = NonNullable<About['launch']>;

/** What is stated anew each time that a night is started or resumed. */
export type Run = Pick<About, 'programVersion' | 'programCommit' | 'outputs' | 'outputSettings'>;

/** The night's start, and each of its resumes. */
export const runsOf = (about: About): Run[] => [about, ...(about.resumes ?? [])];
