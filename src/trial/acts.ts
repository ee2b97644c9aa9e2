/** What a keeper or a technician can do to a trial's record, in the one form that pages, terminal and library share. */
import { z } from 'zod';
import { InputError } from '../core/errors.js';
import { validate } from '../formats/json.js';
import { digestsOf } from './digests.js';
import { GUESSERS, SEVERITIES } from './questions.js';
import { type Draft, STEPS, outcomeValueSchema, typedText } from './ledger/entries.js';
import { type Grounds, type NightDraft, ofNight, readTrial, record, tryEntries } from './ledger/ledger.js';
import { movesOf } from './ledger/moves.js';
import { FIRST_BED, type Night, type Trial, nightAt } from './ledger/state.js';
import { isLate } from './late-changes.js';
import { findNight, freeName, idOf, titleOf, visitNight } from './nights.js';
import { changedOutcomes, typedOutcome } from './outcomes.js';
import { allocationOf, findPerson, findPlace } from './places.js';
import { stimulusOf } from './stimulus.js';

const subject = z.string().trim();
/** A visit, or any night by its `id`. */
const night = z.union([z.string(), z.object({ subject, visit: z.int() })]);
const act = <Type extends string, Fields extends z.ZodRawShape>(
  type: Type,
  fields: Fields,
): z.ZodObject<Fields & { type: z.ZodLiteral<Type> }> => z.strictObject({ ...fields, type: z.literal(type) });

export const actSchema = z.discriminatedUnion('type', [
  act('exclude', { night }),
  act('miss', { night }),
  act('restore', { night }),
  act('set-aside', { night }),
  act('close', { night }),
  /** An adaptation night moves with no visit. `swap` lets it change places with a night that is there. */
  act('move', { night, subject, visit: z.int().optional(), swap: z.boolean().optional() }),
  act('withdraw', { subject, keepNights: z.boolean() }),
  act('readmit', { subject }),
  act('rename', { subject, to: subject }),
  /** Text is read as it would be typed, and null takes a value away. */
  act('outcomes', { night, values: z.record(z.string().trim(), outcomeValueSchema.nullable()) }),
  act('scoring', { night, scorers: z.array(z.string().trim()).max(2) }),
  act('guess', { night, who: z.enum(GUESSERS), guess: z.string().trim() }),
  act('remark', { night, ...STEPS.remark }),
  act('adverse-event', {
    subject: subject.optional(),
    night: night.optional(),
    severity: z.enum(SEVERITIES),
    serious: z.boolean().optional(),
    text: typedText,
  }),
  /** The outputs as `--output` takes them. */
  act('amend', { outputs: z.array(z.string()), bed: z.string().optional() }),
  act('freeze', {}),
  act('accept', {}),
  act('discard', {}),
]);

export type TrialAct = z.infer<typeof actSchema>;

function nightNamed(trial: Trial, name: z.infer<typeof night>): Night {
  return typeof name === 'string'
    ? findNight(trial, name)
    : visitNight(trial, findPlace(trial, name.subject, name.visit));
}

function moveOf(trial: Trial, night: Night, to: Extract<TrialAct, { type: 'move' }>): NightDraft {
  if (to.visit === undefined) return { type: 'moved', subject: findPerson(trial, to.subject).subject, visit: null };
  const place = { subject: findPlace(trial, to.subject, to.visit).person.subject, visit: to.visit };
  const other = nightAt(trial, place);
  if (other?.began && other !== night && !to.swap)
    throw new InputError(
      titleOf(other),
      'it has a night already',
      'Set that one aside, or ask for the two to change places.',
    );
  return { type: 'moved', ...place };
}

function nightDrafts(trial: Trial, night: Night, act: Extract<TrialAct, { night: unknown }>): NightDraft[] {
  switch (act.type) {
    case 'exclude':
      return [{ type: 'excluded' }];
    case 'miss':
      return [{ type: 'missed' }];
    case 'restore':
      return [{ type: 'restored' }];
    case 'set-aside':
      return [{ type: 'set_aside', name: freeName(trial, 'aside', night.subject, night.visit) }];
    case 'close':
      return [{ type: 'left' }];
    case 'move':
      return [moveOf(trial, night, act)];
    case 'outcomes': {
      const read = Object.entries(act.values).map(
        ([name, value]) => [name, typeof value === 'string' ? typedOutcome(name, value) : value] as const,
      );
      const values = changedOutcomes(night, Object.fromEntries(read));
      return Object.keys(values).length > 0 ? [{ type: 'outcomes', values }] : [];
    }
    case 'scoring':
      return [{ type: 'scoring_chosen', scorers: act.scorers }];
    case 'guess': {
      const named = allocationOf(trial).conditions.find(({ name }) => name.toLowerCase() === act.guess.toLowerCase());
      return [{ type: 'guessed', who: act.who, guess: named?.name ?? act.guess }];
    }
    case 'remark':
      return [{ type: 'remark', kind: act.kind, text: act.text }];
  }
}

function adverseEventOf(trial: Trial, act: Extract<TrialAct, { type: 'adverse-event' }>): Draft[] {
  const { severity, serious = false, text } = act;
  const night = act.night === undefined ? null : nightNamed(trial, act.night);
  const subject = act.subject === undefined ? (night?.subject ?? null) : findPerson(trial, act.subject).subject;
  if (night && night.subject !== subject)
    throw new InputError(titleOf(night), `it is no night of ${subject}`, 'Name the person or the night.');
  if (subject === null)
    throw new InputError('The adverse event', 'it is not said whose it is', 'Name the person or the night.');
  const event: Draft = { type: 'adverse_event', subject, night: night?.key ?? null, severity, serious, text };
  return night ? [...ofNight(trial, night), event] : [event];
}

function draftsOf(trial: Trial, act: TrialAct): Draft[] {
  switch (act.type) {
    case 'withdraw':
      return [{ type: 'withdrawn', subject: findPerson(trial, act.subject).subject, keepNights: act.keepNights }];
    case 'readmit':
      return [{ type: 'readmitted', subject: findPerson(trial, act.subject).subject }];
    case 'rename':
      return [{ type: 'renamed', subject: findPerson(trial, act.subject).subject, to: act.to.normalize() }];
    case 'adverse-event':
      return adverseEventOf(trial, act);
    case 'amend':
      return [{ type: 'amended', bed: act.bed ?? FIRST_BED, stimulus: stimulusOf(act.outputs) }];
    case 'freeze':
      return [{ type: 'frozen', digests: digestsOf(trial) }];
    case 'accept':
      return [{ type: 'damage_accepted', faults: trial.faults.map(({ id }) => id) }];
    case 'discard':
      return [{ type: 'allocation_discarded' }];
    default: {
      const night = nightNamed(trial, act.night);
      const drafts = nightDrafts(trial, night, act);
      return drafts.length > 0 ? ofNight(trial, night, ...drafts) : [];
    }
  }
}

/** Those whose archives the act would move, which Windows refuses while they are open. It throws if the act is refused. */
export function nightsMovedBy(trial: Trial, act: TrialAct, grounds: Grounds): Night[] {
  return movesOf(trial, () => tryEntries(trial, grounds, draftsOf(trial, act))).map(({ night }) => night);
}

export interface Entered {
  /** What the ledger now says of it. */
  readonly text: string;
  /** Whether the study's report will flag it, since the data had been frozen. */
  readonly isLate: boolean;
  /** The night that it concerns, by the `id` that this has now. */
  readonly id: string | null;
}

/**
 * Enters something in the ledger of a lab's trial, or throws an `InputError` that says why its rules refuse it.
 *
 * @example keepTrial('lab', { type: 'exclude', night: { subject: 'P03', visit: 1 } }, { reason: 'A fever' })
 */
export function keepTrial(folder: string, act: TrialAct, grounds: Grounds = {}): Entered {
  const checked = validate(actSchema, act, 'the entry', 'Correct it, and try again.');
  // Nothing is written into a folder that is no lab.
  const before = readTrial(folder);
  if (before.log.length === 0) allocationOf(before);
  let count = 0;
  const { log } = record(folder, grounds, (trial) => {
    const drafts = draftsOf(trial, checked);
    count = drafts.length;
    return drafts;
  });
  if (count === 0) return { text: 'Nothing has changed.', isLate: false, id: null };
  const last = log[log.length - 1];
  return { text: last.text, isLate: isLate(last), id: last.night && idOf(last.night) };
}
