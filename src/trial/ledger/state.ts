/** A trial as its ledger tells it. Only `fold` changes any of this. */
import type { z } from 'zod';
import type { OpenedAllocation } from '../sealed-allocation.js';
import type { Digests, Entry, NIGHT_KINDS, STEPS, Signed, Stimulus } from './entries.js';
import type { Fault } from './file.js';

/** The bed of setup.json, and of every night that names no other. */
export const FIRST_BED = 'main';

type Step<Name extends keyof typeof STEPS> = z.infer<z.ZodObject<(typeof STEPS)[Name]>> & { at: string };

/** What the technician did and wrote around a night. What happened in it is in its archive. */
export interface NightRecord {
  formatVersion: 1;
  /** For an open night or a rehearsal: its file in protocols/, or none for the default protocol. */
  protocol?: string;
  safety?: Step<'safety'>;
  electrodes?: Step<'electrodes'>;
  sound?: Step<'sound'>;
  alarm?: Step<'alarm'>;
  marks: Step<'mark'>[];
  remarks: Step<'remark'>[];
  /** A night that was cut off, and will not be resumed. */
  leftCutOff?: { at: string };
  setAside?: { at: string; reason: string };
}

export interface Person {
  subject: string;
  readonly levels: readonly string[];
  withdrawn: Entry<'withdrawn'> | null;
}

/** A place in the schedule, which stays the same when an ID is corrected. */
export interface Place {
  readonly person: Person;
  readonly visit: number;
}

export interface Visit {
  readonly subject: string;
  /** From 1. */
  readonly visit: number;
}

export interface Beginning extends Signed {
  /** For a visit: whose condition it ran, and the name that its archive bears. Moving the night changes neither. */
  readonly ranAs: Place | null;
  readonly label: Visit | null;
  readonly beside: readonly string[];
}

export type OutcomeValue = number | string;

export interface Night {
  /** Names it in the ledger, wherever it is moved. */
  readonly key: string;
  kind: (typeof NIGHT_KINDS)[number];
  subject: string | null;
  visit: number | null;
  name: string | null;
  readonly path: string | null;
  bed: string | null;
  record: NightRecord;
  began: Beginning | null;
  /** The numbers of the last entries by which it was started or resumed, and by which its sleeper was in its bed. */
  ranAt: number;
  inBedAt: number;
  /** Set while it is out of the study, or its visit is not to take place. */
  out: Entry<'excluded' | 'missed'> | null;
  readonly outcomes: Map<string, OutcomeValue>;
  /** Null until the keeper has chosen. */
  scorers: readonly string[] | null;
  readonly guesses: Partial<Record<Entry<'guessed'>['who'], string>>;
}

export type Level = Step<'sound'> & { sound: string };

/** An entry with what it concerns, so that a later correction of an ID or a night's place shows in it too. */
export interface Logged<Of extends Entry = Entry> {
  readonly entry: Of;
  readonly night: Night | null;
  readonly person: Person | null;
  /** What it says, in a sentence that names neither the person nor the night. */
  readonly text: string;
  /** How far the trial had come before it. */
  readonly stage: 'open' | 'frozen' | 'unblinded';
}

export interface Trial {
  /** The lab's folder. */
  readonly lab: string;
  allocation: OpenedAllocation | null;
  people: Person[];
  /** The people who were enrolled together, in order. The schedule follows from these and its seed. */
  intakes: Person[][];
  /** By key. */
  readonly nights: Map<string, Night>;
  /** The nights that began, in the order slept. */
  readonly slept: Night[];
  /** Each answer of yes or unsure. It stays with the person who was asked, whatever becomes of the night. */
  epilepsy: { subject: string | null; readonly night: Night; readonly entry: Entry<'safety'> }[];
  /** A level goes with its night, since it was set with whoever slept it. */
  levels: { readonly of: Night | { subject: string }; readonly level: Level }[];
  /** The stimulus as it was locked in each bed, and after each amendment. */
  readonly stimuli: (Signed & { readonly bed: string; readonly stimulus: Stimulus; readonly isChange: boolean })[];
  /** The places whose condition was shown in an emergency. */
  readonly shown: (Place & { readonly entry: Entry<'emergency'> })[];
  /** The first of each. */
  frozen: { readonly utc: string; readonly digests: Digests | null } | null;
  unblinded: Trial['frozen'];
  /** Those that the keeper has not accepted. */
  faults: Fault[];
  readonly log: Logged[];
}

export function blankTrial(lab: string, faults: readonly Fault[]): Trial {
  return {
    lab,
    allocation: null,
    people: [],
    intakes: [],
    nights: new Map(),
    slept: [],
    epilepsy: [],
    levels: [],
    stimuli: [],
    shown: [],
    frozen: null,
    unblinded: null,
    faults: [...faults],
    log: [],
  };
}

export function blankNight(plan: Omit<Entry<'planned'>, keyof Signed | 'type'>): Night {
  const { night: key, kind, subject, visit, name, protocol, path = null } = plan;
  return {
    key,
    kind,
    subject,
    visit,
    name,
    path,
    bed: null,
    record: { formatVersion: 1, protocol, marks: [], remarks: [] },
    began: null,
    ranAt: -1,
    inBedAt: -1,
    out: null,
    outcomes: new Map(),
    scorers: null,
    guesses: {},
  };
}

/** The entries of some types, in order. */
export function logOf<Type extends Entry['type']>(
  { log }: Trial,
  ...types: Type[]
): Logged<Extract<Entry, { type: Type }>>[] {
  return log.filter((logged): logged is Logged<Extract<Entry, { type: Type }>> =>
    types.some((type) => type === logged.entry.type),
  );
}

/** The night that stands for a visit now, if anything has been entered of it. */
export function nightAt({ nights }: Trial, { subject, visit }: Visit): Night | undefined {
  for (const night of nights.values())
    if (night.kind === 'visit' && night.visit === visit && night.subject === subject) return night;
  return undefined;
}
