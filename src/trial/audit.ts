/** Holds the ledger against the disk, and names what is in one and not in the other. */
import { existsSync } from 'node:fs';
import { join, relative } from 'node:path';
import { continuedAt } from '../archive/continued.js';
import { ABOUT_FILE } from '../archive/files.js';
import { namesIn } from './folder.js';
import { earlierFiles } from './ledger/earlier.js';
import { HEAD_FILE, LEDGER_FILE, readChain } from './ledger/file.js';
import { type OnDisk, unknownArchives } from './ledger/found.js';
import { type Night, type Trial, logOf } from './ledger/state.js';
import { archiveOf, isOfTrial, titleOf } from './nights.js';
import { glanceAt } from './progress.js';
import { sameSubject } from './subjects.js';

/** Why the archive in a night's place is not that night's, or null if it is. */
export function misfitOf(trial: Trial, night: Night): string | null {
  const archive = archiveOf(trial.lab, night);
  if (!existsSync(join(archive, ABOUT_FILE))) return 'its archive is gone';
  const { concealed, labNight } = glanceAt(archive) ?? {};
  const label = night.began?.label;
  if (concealed && label && (!sameSubject(concealed.subject, label.subject) || concealed.visit !== label.visit))
    return `it holds the night of ${concealed.subject} visit ${concealed.visit}`;
  const other = labNight === night.key ? undefined : trial.nights.get(labNight ?? '');
  if (other) return `it holds the night "${titleOf(other)}"`;
  const wasSeen = logOf(trial, 'began').some((logged) => logged.night === night);
  return wasSeen && glanceAt(archive) && labNight !== night.key
    ? 'it holds another night than the one that began'
    : null;
}

function ofNight(trial: Trial, night: Night): string[] {
  const archive = archiveOf(trial.lab, night);
  const place = `${titleOf(night)}, in ${relative(trial.lab, archive)}`;
  const misfit = misfitOf(trial, night);
  if (misfit) return [`${place}: ${misfit}. Put the right one back, or set the night aside.`];
  const whole = continuedAt(archive);
  if (whole === null) return [];
  return [
    `${place}: its folder was moved while it ran, so this is only its beginning. Put the whole night, ${whole}, in its place.`,
  ];
}

function ofStray(trial: Trial, { archive }: OnDisk): string[] {
  const { concealed, labNight } = glanceAt(archive) ?? {};
  const own = trial.nights.get(labNight ?? '');
  const path = relative(trial.lab, archive);
  // One that is starting is not in the ledger yet.
  if (own && !own.began && archiveOf(trial.lab, own) === archive) return [];
  if (own)
    return [
      `${path} holds the night "${titleOf(own)}", whose place is ${relative(trial.lab, archiveOf(trial.lab, own))}. Keep the right one there, and move any other out of the lab.`,
    ];
  const whose = concealed ? `, of ${concealed.subject} visit ${concealed.visit},` : '';
  return [
    `${path} holds a night${whose} that is not in the ledger. Enrol its sleeper and put it in its visit's folder, or move it out of the lab.`,
  ];
}

/** A sync tool names them in many ways, but keeps the start of the name. */
function conflictCopies(lab: string): string[] {
  const own = [LEDGER_FILE, HEAD_FILE, 'allocation.json', 'outcomes.json', 'unblindings.jsonl', 'setup.json'];
  return namesIn(
    lab,
    /^(copy of )?(ledger|allocation|outcomes|unblindings|setup)(?![a-z]).*\.(jsonl?|head)(?!.*\.part$)/i,
  )
    .filter((name) => !own.includes(name))
    .map(
      (name) =>
        `${name} looks like a sync tool's conflict copy, and is not read. It may hold what the lab lacks: compare the two, enter what is missing, and move it out of the lab.`,
    );
}

function changedEarlierFiles(trial: Trial): string[] {
  const taken = logOf(trial, 'migrated').at(0)?.entry.files ?? {};
  return Object.entries(earlierFiles(trial.lab))
    .filter(([path, hash]) => taken[path] !== hash)
    .map(
      ([path]) =>
        `${path} has been written since the ledger took its place, and is not read. Enter what it holds, and move it out of the lab.`,
    );
}

/** Each is a sentence or two that say what to do. */
export function auditOf(trial: Trial): string[] {
  const { lab, faults, slept } = trial;
  return [
    ...faults.map(({ text }) => `${LEDGER_FILE}: ${text} Restore it from a backup, or accept it as it stands.`),
    ...conflictCopies(lab),
    ...changedEarlierFiles(trial),
    ...slept.filter(isOfTrial).flatMap((night) => ofNight(trial, night)),
    ...unknownArchives(trial).flatMap((found) => ofStray(trial, found)),
  ];
}

/** What a crash cost the ledger. It needs no mending. */
export const tornLinesOf = ({ lab }: Trial): string[] =>
  readChain(lab).tornLines.map(
    (line) => `Line ${line} of ${LEDGER_FILE} was cut short, and what it was to say is not entered.`,
  );
