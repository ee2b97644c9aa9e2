/** Archives that lie in a lab and that its ledger did not see begin: from an earlier release, or another computer. */
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { About } from '../../archive/about.js';
import { isBeingWritten } from '../../archive/claim.js';
import { ABOUT_FILE } from '../../archive/files.js';
import { readAbout } from '../../archive/reader.js';
import { revealAbout } from '../../archive/sealed.js';
import { namesIn, now } from '../folder.js';
import { FOLDERS, NIGHT_NAME, type OtherKind, archiveOf, planOf } from '../nights.js';
import { glanceAt } from '../progress.js';
import { stimulusOf } from '../stimulus.js';
import { sameSubject } from '../subjects.js';
import { keyFrom } from './earlier.js';
import type { Draft, Entry, Stimulus } from './entries.js';
import { type Night, type Trial, blankNight, nightAt } from './state.js';

export interface OnDisk extends Pick<Night, 'kind' | 'subject' | 'visit' | 'name'> {
  readonly archive: string;
}

const ANY = /^[^.]/;
const spelling = (path: string): string => path.normalize().toLowerCase();
const isFolder = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isDirectory() === true;

function foldersIn(lab: string): OnDisk[] {
  const people = namesIn(join(lab, 'nights'), ANY).filter((subject) => isFolder(join(lab, 'nights', subject)));
  const visits = people.flatMap((subject) =>
    namesIn(join(lab, 'nights', subject), ANY).map((name): OnDisk => {
      const visit = Number(/^visit-(\d+)$/.exec(name)?.[1]) || null;
      return { kind: 'visit', subject, visit, name: null, archive: join(lab, 'nights', subject, name) };
    }),
  );
  const others = (Object.keys(FOLDERS) as OtherKind[]).flatMap((kind) =>
    namesIn(join(lab, FOLDERS[kind]), ANY).map((name): OnDisk => {
      const [, subject = null, visit] = NIGHT_NAME.exec(name) ?? [];
      return { kind, subject, visit: visit ? Number(visit) : null, name, archive: join(lab, FOLDERS[kind], name) };
    }),
  );
  return [...visits, ...others];
}

/** The archives that lie where no night of the ledger has begun. */
export function unknownArchives({ lab, slept }: Trial): OnDisk[] {
  const known = new Set(slept.map((night) => spelling(archiveOf(lab, night))));
  return foldersIn(lab).filter(({ archive }) => !known.has(spelling(archive)) && existsSync(join(archive, ABOUT_FILE)));
}

/** The night whose place it lies in, if it can be that night. */
function nightOf(trial: Trial, found: OnDisk, about: Partial<About>): Night | null {
  const { kind, visit, name, archive } = found;
  const key = keyFrom(`${archive.slice(trial.lab.length)} ${about.startTime} ${trial.log.length}`);
  if (kind !== 'visit') {
    const planned = [...trial.nights.values()].find((night) => night.kind === kind && night.name === name);
    return planned ?? (NIGHT_NAME.test(name ?? '') ? blankNight({ ...found, night: key }) : null);
  }
  const subject = trial.people.find((person) => sameSubject(person.subject, found.subject ?? ''))?.subject;
  if (subject === undefined || visit === null || visit > (trial.allocation?.visitCount ?? 0)) return null;
  const { concealed = { subject, visit } } = about;
  if (!sameSubject(concealed.subject, subject) || concealed.visit !== visit) return null;
  const night = nightAt(trial, { subject, visit }) ?? blankNight({ ...found, subject, night: key });
  return existsSync(archiveOf(trial.lab, night)) ? night : null;
}

/** Null where it cannot be told, as when a sound's file has been removed since. */
function readStimulus(path: string): Stimulus | null {
  try {
    const { launch } = revealAbout({ path, about: readAbout(path) }).about;
    return launch ? stimulusOf((launch.flags.output as string[] | undefined) ?? []) : null;
  } catch {
    return null;
  }
}

/** Opening a sealed part is slow, and a lab that is only looked at finds the same nights at every reading. */
const stimuli = new Map<string, Stimulus | null>();

function stimulusIn(archive: string, start: Date): Stimulus | null {
  const name = `${archive} ${start.getTime()}`;
  if (!stimuli.has(name)) stimuli.set(name, readStimulus(archive));
  return stimuli.get(name) ?? null;
}

function startOf(archive: string, { anchors, startTime }: Partial<About>): Date {
  const stated = new Date(anchors?.at(0)?.utc ?? startTime ?? NaN);
  return Number.isNaN(stated.getTime()) ? statSync(join(archive, ABOUT_FILE)).mtime : stated;
}

/** In the order in which they were slept. */
export function foundEntries(trial: Trial, beforeLedger: boolean): Entry[] {
  const taken = unknownArchives(trial).flatMap((found) => {
    const about = glanceAt(found.archive) ?? {};
    const night = nightOf(trial, found, about);
    const own = trial.nights.get(about.labNight ?? '');
    // Either it is another night's, which was moved by hand, or it is starting now and will say so itself.
    if (!night || (own && (own !== night || isBeingWritten(found.archive)))) return [];
    return { night, archive: found.archive, start: startOf(found.archive, about) };
  });
  return taken
    .sort((a, b) => a.start.getTime() - b.start.getTime())
    .flatMap(({ night, archive, start }) => {
      const stimulus = night.visit === null ? null : stimulusIn(archive, start);
      const drafts: Draft[] = [...planOf(trial, night), { type: 'found', night: night.key, beforeLedger, stimulus }];
      return drafts.map((draft) => ({
        ...draft,
        utc: start.toISOString(),
        at: now(start),
        by: 'its archive',
        reason: '',
      }));
    });
}
