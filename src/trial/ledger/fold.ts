/** The one function that turns entries into a trial's state. It refuses nothing: that is for the rules, beforehand. */
import { isDeepStrictEqual } from 'node:util';
import { counted } from '../../core/wording.js';
import { isWithinChecklistHours, tonightsRecord } from '../checklist.js';
import { openAllocation } from '../sealed-allocation.js';
import { lockedStimulus } from '../stimulus.js';
import { personCalled, sameSubject } from '../subjects.js';
import { describeEntry } from './describe.js';
import type { Entry, Signed, Stimulus } from './entries.js';
import { FIRST_BED, type Night, type Person, type Trial, blankNight, nightAt } from './state.js';

type NightEntry = Extract<Entry, { night: string }>;

const signatureOf = ({ utc, at, by, reason }: Signed): Signed => ({ utc, at, by, reason });

function lockStimulus(trial: Trial, entry: Signed, bed: string, stimulus: Stimulus): void {
  const isChange = !isDeepStrictEqual(lockedStimulus(trial, bed, stimulus), stimulus);
  if (isChange || !trial.stimuli.some((locked) => locked.bed === bed))
    trial.stimuli.push({ ...signatureOf(entry), bed, stimulus, isChange });
}

function begin(trial: Trial, night: Night, entry: Entry<'began' | 'found'>): void {
  const { subject, visit } = night;
  const label = subject === null || visit === null ? null : { subject, visit };
  const person = label && personCalled(trial.people, label.subject);
  const ranAs = label && person ? { person, visit: label.visit } : null;
  night.began = { ...signatureOf(entry), ranAs, label, beside: entry.type === 'began' ? entry.beside : [] };
  night.bed = entry.type === 'began' ? entry.bed : (night.bed ?? FIRST_BED);
  night.ranAt = night.inBedAt = trial.log.length;
  night.out = null;
  if (entry.type === 'began') night.record = tonightsRecord(night, entry.at);
  // A clock can be wrong, so its time places only a night whose start the ledger did not see.
  const later = entry.type === 'found' ? trial.slept.findIndex(({ began }) => (began?.utc ?? '') > entry.utc) : -1;
  trial.slept.splice(later < 0 ? trial.slept.length : later, 0, night);
  if (ranAs && entry.stimulus) lockStimulus(trial, entry, night.bed, entry.stimulus);
}

function answer(trial: Trial, night: Night, entry: Entry<'safety'>): void {
  const { at, epilepsy, clearance } = entry;
  const { safety } = night.record;
  if (entry.mends && safety && isWithinChecklistHours(safety.at, at))
    trial.epilepsy = trial.epilepsy.filter((given) => given.night !== night || given.entry.at !== safety.at);
  if (epilepsy !== 'no') trial.epilepsy.push({ subject: night.subject, night, entry });
  night.record.safety = { at, epilepsy, clearance };
}

function cancel(trial: Trial, night: Night): void {
  const { protocol, sound } = night.record;
  trial.levels = trial.levels.filter(
    ({ of, level }) => of !== night && !(level.at === sound?.at && !('key' in of) && isAbout(of, night.subject)),
  );
  night.record = { formatVersion: 1, protocol, marks: [], remarks: [] };
  night.bed = null;
  night.inBedAt = -1;
  if (night.kind !== 'visit') trial.nights.delete(night.key);
}

function move(trial: Trial, night: Night, { subject, visit }: Entry<'moved'>): void {
  const other = visit === null ? undefined : nightAt(trial, { subject, visit });
  if (other?.began) {
    other.subject = night.subject;
    other.visit = night.visit;
  } else if (other) {
    // What was entered under the right name belongs to the night that was really slept.
    for (const [name, value] of other.outcomes) night.outcomes.set(name, value);
    trial.nights.delete(other.key);
  }
  night.subject = subject;
  night.visit = visit;
}

function foldIntoNight(trial: Trial, night: Night, entry: NightEntry): unknown {
  const { record } = night;
  const { at } = entry;
  switch (entry.type) {
    case 'planned':
      return;
    case 'bed':
      // These steps were taken with another bed's equipment.
      if (night.bed !== entry.bed) record.electrodes = record.sound = record.alarm = undefined;
      return (night.bed = entry.bed);
    case 'safety':
      return answer(trial, night, entry);
    case 'electrodes':
      night.inBedAt = trial.log.length;
      return (record.electrodes = { at, notGood: entry.notGood });
    case 'sound':
      night.inBedAt = trial.log.length;
      record.sound = { at, levelDb: entry.levelDb, card: entry.card };
      return entry.output !== null && trial.levels.push({ of: night, level: { ...record.sound, sound: entry.output } });
    case 'alarm':
      return (record.alarm = { at, silent: entry.silent });
    case 'cancelled':
      return cancel(trial, night);
    case 'began':
    case 'found':
      return begin(trial, night, entry);
    case 'resumed':
      return (night.ranAt = night.inBedAt = trial.log.length);
    case 'mark':
      return record.marks.push({ at, text: entry.text, timeSeconds: entry.timeSeconds });
    case 'remark':
      return record.remarks.push({ at, kind: entry.kind, text: entry.text });
    case 'left':
      return (record.leftCutOff = { at });
    case 'set_aside':
      night.kind = 'aside';
      night.name = entry.name;
      night.out = null;
      return (record.setAside = { at, reason: entry.reason });
    case 'moved':
      return move(trial, night, entry);
    case 'excluded':
    case 'missed':
      return (night.out = entry);
    case 'restored':
      return (night.out = null);
    case 'outcomes':
      for (const [name, value] of Object.entries(entry.values)) {
        if (value === null) night.outcomes.delete(name);
        else night.outcomes.set(name, value);
      }
      return;
    case 'scoring_chosen':
      return (night.scorers = entry.scorers);
    case 'guessed':
      return (night.guesses[entry.who] = entry.guess);
  }
}

const isAbout = (thing: { subject: string | null }, subject: string | null): boolean =>
  thing.subject !== null && subject !== null && sameSubject(thing.subject, subject);

function correctId(trial: Trial, person: Person, to: string): void {
  const { subject } = person;
  const answers = trial.epilepsy.flatMap((given) => [given, given.night]);
  for (const thing of [person, ...trial.nights.values(), ...answers, ...trial.levels.map(({ of }) => of)])
    if (isAbout(thing, subject)) thing.subject = to;
}

function foldIntoTrial(trial: Trial, person: Person | null, entry: Exclude<Entry, NightEntry>): unknown {
  switch (entry.type) {
    case 'migrated':
    case 'adverse_event':
      return;
    case 'lines_lost':
      return trial.faults.push({
        id: `lost ${trial.log.length}`,
        text: `${counted(entry.count, 'line is', 'lines are')} gone from its end.`,
      });
    case 'damage_accepted':
      return (trial.faults = trial.faults.filter(({ id }) => !entry.faults.includes(id)));
    case 'allocated':
      return (trial.allocation = openAllocation(entry, trial.lab));
    case 'allocation_discarded':
      for (const { key, kind } of trial.nights.values()) if (kind === 'visit') trial.nights.delete(key);
      trial.stimuli.length = trial.shown.length = 0;
      return Object.assign(trial, { allocation: null, people: [], intakes: [], frozen: null, unblinded: null });
    case 'enrolled': {
      const people = entry.people.map((each) => ({ ...each, withdrawn: null }));
      trial.intakes.push(people);
      return trial.people.push(...people);
    }
    case 'renamed':
      return person && correctId(trial, person, entry.to);
    case 'withdrawn':
      return person && (person.withdrawn = entry);
    case 'readmitted':
      return person && (person.withdrawn = null);
    case 'amended':
      return lockStimulus(trial, entry, entry.bed, entry.stimulus);
    case 'earlier_level': {
      const { subject, at, levelDb, card, output: sound } = entry;
      return trial.levels.push({ of: { subject }, level: { at, levelDb, card, sound } });
    }
    case 'emergency': {
      const place = nightAt(trial, entry)?.began?.ranAs ?? (person && { person, visit: entry.visit });
      return place && trial.shown.push({ ...place, entry });
    }
    case 'frozen':
      return (trial.frozen ??= entry);
    case 'unblinded':
      trial.frozen ??= entry;
      return (trial.unblinded ??= entry);
  }
}

const isOfNight = (entry: Entry): entry is NightEntry => 'night' in entry && entry.type !== 'adverse_event';

/** An entry whose night or person is unknown, as after an edit, is listed and changes nothing. */
export function fold(trial: Trial, entry: Entry): void {
  if (entry.type === 'planned') trial.nights.set(entry.night, blankNight(entry));
  const night = 'night' in entry && entry.night !== null ? (trial.nights.get(entry.night) ?? null) : null;
  const person = 'subject' in entry && entry.subject !== null ? personCalled(trial.people, entry.subject) : null;
  const stage = trial.unblinded ? 'unblinded' : trial.frozen ? 'frozen' : 'open';
  const text = describeEntry(entry, trial, night);
  if (!isOfNight(entry)) foldIntoTrial(trial, person, entry);
  else if (night) foldIntoNight(trial, night, entry);
  trial.log.push({ entry, night, person, text, stage });
}
