/** Every night of a lab, planned or recorded: what it is called, and where its archive lies. */
import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../core/errors.js';
import { groupedBy } from '../core/grouped-by.js';
import { timeAsName } from './folder.js';
import type { Draft } from './ledger/entries.js';
import { type Night, type Place, type Trial, type Visit, blankNight, nightAt } from './ledger/state.js';

/** The folder of each kind of night that is no visit. */
export const FOLDERS = { adaptation: 'adaptation', open: 'open', rehearsal: 'rehearsals', aside: 'set-aside' } as const;
export type OtherKind = keyof typeof FOLDERS;

export const NIGHT_NAME = /^\d{4}-\d\d-\d\d_\d\d-\d\d-\d\d(?:_(.+?))?(?:_visit-(\d+))?(?<!\.scoring)$/;

export const visitFolder = (root: string, { subject, visit }: Visit): string =>
  join(root, 'nights', subject, `visit-${visit}`);

export function archiveOf(lab: string, { kind, subject, visit, name, path }: Night): string {
  if (kind === 'visit') return visitFolder(lab, { subject: subject ?? '', visit: visit ?? 0 });
  return path ?? join(lab, FOLDERS[kind], name ?? '');
}

/** Names it in routes. A visit's stays with the visit when its night is set aside or moved. */
export const idOf = ({ kind, subject, visit, name }: Night): string =>
  kind === 'visit' ? `visit_${subject}_${visit}` : `${kind}_${name}`;

export function titleOf({ kind, subject, visit }: Night): string {
  if (kind === 'rehearsal') return 'Rehearsal';
  if (kind === 'open' || kind === 'adaptation') return subject === null ? 'Open night' : `${subject}, ${kind} night`;
  return `${subject}, visit ${visit}${kind === 'aside' ? ', set aside' : ''}`;
}

/** Whether the study's table or its report will tell of it. */
export const isOfTrial = ({ kind }: Night): boolean => kind !== 'open' && kind !== 'rehearsal';

const newKey = (): string => randomBytes(6).toString('hex');

const unplanned = ({ person, visit }: Place): Night =>
  blankNight({ night: newKey(), kind: 'visit', subject: person.subject, visit, name: null });

/** A visit of which nothing has been entered has a night that is not in the ledger yet. */
export function visitNight(trial: Trial, place: Place): Night {
  return nightAt(trial, { subject: place.person.subject, visit: place.visit }) ?? unplanned(place);
}

/** For a night's folder. It is the present time, or a second later for each night that has that name already. */
export function freeName(
  { lab, nights }: Trial,
  kind: OtherKind,
  subject: string | null,
  visit?: number | null,
): string {
  for (let moment = Date.now(); ; moment += 1000) {
    const name = [timeAsName(new Date(moment)), subject, visit && `visit-${visit}`].filter(Boolean).join('_');
    const isTaken = [...nights.values()].some((night) => night.kind === kind && night.name === name);
    if (!isTaken && !existsSync(join(lab, FOLDERS[kind], name))) return name;
  }
}

/** One that is not in the ledger yet. */
export function newNight(
  trial: Trial,
  kind: Exclude<OtherKind, 'aside'>,
  plan: { readonly subject: string | null; readonly protocol?: string; readonly path?: string },
): Night {
  return blankNight({ ...plan, night: newKey(), kind, visit: null, name: freeName(trial, kind, plan.subject) });
}

/** The entry that must come before any other of this night, unless the ledger has it. */
export function planOf(trial: Trial, { key, kind, subject, visit, name, path, record }: Night): Draft<'planned'>[] {
  if (trial.nights.has(key)) return [];
  return [
    { type: 'planned', night: key, kind, subject, visit, name, protocol: record.protocol, path: path ?? undefined },
  ];
}

/** Person by person, in the order of enrolment. */
export function listVisits({ people, allocation, nights }: Trial): Night[] {
  const entered = [...nights.values()].filter(({ kind }) => kind === 'visit');
  const own = new Map(groupedBy(entered, ({ subject }) => subject).map((group) => [group[0].subject, group]));
  return people.flatMap((person) =>
    Array.from(
      { length: allocation?.visitCount ?? 0 },
      (_, index) =>
        own.get(person.subject)?.find(({ visit }) => visit === index + 1) ?? unplanned({ person, visit: index + 1 }),
    ),
  );
}

/** A rehearsal or an open night whose archive was deleted is nobody's concern. */
export function listNights(trial: Trial): Night[] {
  const others = [...trial.nights.values()].filter(
    (night) => night.kind !== 'visit' && (isOfTrial(night) || !night.began || existsSync(archiveOf(trial.lab, night))),
  );
  return [...listVisits(trial), ...others];
}

/** A page's word is only ever compared with the list, and never becomes a path. */
export function findNight(trial: Trial, id: string): Night {
  const night = listNights(trial).find((known) => idOf(known) === id);
  if (night) return night;
  throw new InputError(`Night "${id.slice(0, 80)}"`, 'this lab has no such night', 'Choose one on the start page.');
}
