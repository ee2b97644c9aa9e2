/** What a line of the ledger can say. */
import { z } from 'zod';
import { LEVEL_DB } from '../../../device/stimulators/sound/settings.js';
import { MAX_TEXT_LENGTH } from '../../protocol/commands.js';
import { labTime } from '../folder.js';
import { EPILEPSY, GUESSERS, SEVERITIES } from '../questions.js';
import { DESIGNS } from '../schedule.js';

export const typedText = z.string().trim().min(1).max(MAX_TEXT_LENGTH);
export const signerName = z.string().trim().min(1).max(200);
export const levelDbSchema = z.number().min(LEVEL_DB.floor).max(LEVEL_DB.ceiling);
export const NIGHT_KINDS = ['visit', 'aside', 'adaptation', 'open', 'rehearsal'] as const;

/** The steps of a checklist, which a night's record holds with their times. */
export const STEPS = {
  /** `clearance` says who allowed the night, when the sleeper has or may have epilepsy. */
  safety: { epilepsy: z.enum(EPILEPSY), clearance: typedText.optional() },
  /** The channels that were not good at the last check. */
  electrodes: { notGood: z.array(z.string()) },
  /** The card is that on which it was heard. A rehearsal has none, and neither has a level from before release 0.3. */
  sound: { levelDb: levelDbSchema, card: z.strictObject({ name: z.string(), identity: z.string() }).optional() },
  /** `silent` says that the technician has accepted that this computer cannot sound it. */
  alarm: { silent: z.literal(true).optional() },
  /** The baseline or a marker, which the night has acknowledged. */
  mark: { text: z.string(), timeSeconds: z.number() },
  remark: { kind: z.enum(['note', 'deviation']), text: typedText },
};

export const outcomeValueSchema = z.union([z.number(), z.string().max(200)]);

/** What reaches the sleeper. `sha256` is that of the sound's files, if it has any. */
const stimulusSchema = z.object({ outputs: z.array(z.string()), sha256: z.string().nullable() });
/** By night, a hash of its archive's description and one of its scorings. */
const digestsSchema = z.record(z.string(), z.object({ archive: z.string(), scorings: z.string() }));

const night = z.string();
const subject = z.string();
const visit = z.int().min(1);

const FIELDS = {
  /** The files of an earlier release that the entries after it were taken from, each with its hash. */
  migrated: { files: z.record(z.string(), z.string()) },
  lines_lost: { count: z.int() },
  damage_accepted: { faults: z.array(z.string()) },

  allocated: {
    studyId: z.string(),
    design: z.enum(DESIGNS),
    visitCount: visit,
    strata: z.record(z.string(), z.array(z.string())),
    keySha256: z.string(),
    sealed: z.string(),
  },
  allocation_discarded: {},
  /** A person has one level of each stratum, in the strata's order. */
  enrolled: { people: z.array(z.object({ subject, levels: z.array(z.string()) })) },
  renamed: { subject, to: subject },
  withdrawn: { subject, keepNights: z.boolean() },
  readmitted: { subject },
  amended: { bed: z.string(), stimulus: stimulusSchema },

  /** `name` is that of its folder, and is null for a visit. `path` is given for one that lies outside the lab. */
  planned: {
    night,
    kind: z.enum(NIGHT_KINDS),
    subject: subject.nullable(),
    visit: visit.nullable(),
    name: z.string().nullable(),
    protocol: z.string().optional(),
    path: z.string().optional(),
  },
  bed: { night, bed: z.string() },
  /** `mends` is set on a checklist, where another answer takes the place of the last, as after a slip of the finger. */
  safety: { night, ...STEPS.safety, mends: z.boolean().optional() },
  electrodes: { night, ...STEPS.electrodes },
  /** `output` is the sound as the set-up gave it. A level means nothing for another sound. */
  sound: { night, ...STEPS.sound, output: z.string().nullable() },
  /** A level from an earlier release, which did not say before which night it was set. */
  earlier_level: { subject, ...STEPS.sound, output: z.string() },
  alarm: { night, ...STEPS.alarm },
  cancelled: { night },
  /** `beside` are the nights that were running then on other equipment, whatever their bed is called. */
  began: { night, bed: z.string(), beside: z.array(night), stimulus: stimulusSchema },
  /** An archive that was not started from this ledger. The entry has the time at which its night began. */
  found: { night, beforeLedger: z.boolean(), stimulus: stimulusSchema.nullable() },
  resumed: { night, stimulus: stimulusSchema.nullable() },
  mark: { night, ...STEPS.mark },
  remark: { night, ...STEPS.remark },
  left: { night },

  set_aside: { night, name: z.string() },
  /** If that visit has a night too, the two change places. An adaptation night has no visit. */
  moved: { night, subject, visit: visit.nullable() },
  excluded: { night },
  missed: { night },
  /** Takes back `excluded` or `missed`. */
  restored: { night },
  /** A null takes a value away. */
  outcomes: { night, values: z.record(z.string(), outcomeValueSchema.nullable()) },
  /** One scorer, two for their consensus, or none for automatic stages. */
  scoring_chosen: { night, scorers: z.array(z.string()).max(2) },
  guessed: { night, who: z.enum(GUESSERS), guess: z.string() },
  adverse_event: {
    subject,
    night: night.nullable(),
    severity: z.enum(SEVERITIES),
    serious: z.boolean(),
    text: typedText,
  },

  frozen: { digests: digestsSchema },
  /** It does not hold the condition that was shown. */
  emergency: { subject, visit },
  unblinded: { digests: digestsSchema.nullable() },
};

/** When, in UTC and on the lab's clock, by whom, and why. The reason is empty where none is asked for. */
const signedSchema = z.object({
  utc: z.iso.datetime(),
  at: labTime,
  by: z.string().max(200),
  reason: z.string().max(MAX_TEXT_LENGTH),
});

export type Signed = z.infer<typeof signedSchema>;
export type Stimulus = z.infer<typeof stimulusSchema>;
export type Digests = z.infer<typeof digestsSchema>;
export type EntryType = keyof typeof FIELDS;

type Parsed<Fields> = Fields extends z.ZodRawShape ? z.infer<z.ZodObject<Fields>> : never;

/** An entry before it is signed. */
export type Draft<Type extends EntryType = EntryType> = {
  [Each in Type]: { type: Each } & Omit<Parsed<(typeof FIELDS)[Each] & { type: z.ZodString }>, 'type'>;
}[Type];
export type Entry<Type extends EntryType = EntryType> = Draft<Type> & Signed;

export const entrySchema = z.discriminatedUnion(
  'type',
  Object.entries(FIELDS).map(([type, fields]) =>
    z.object({ type: z.literal(type), ...signedSchema.shape, ...fields }),
  ) as unknown as [z.ZodObject],
) as unknown as z.ZodType<Entry>;
