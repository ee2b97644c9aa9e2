/** The door through which every night of a lab starts or goes on, whoever runs it. */
import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { ABOUT_FILE } from '../archive/files.js';
import { InputError, messageOf } from '../core/errors.js';
import { tonightsRecord } from './checklist.js';
import { hindranceToResume, hindranceToStart } from './hindrances.js';
import type { Draft } from './ledger/entries.js';
import { LEDGER_FILE } from './ledger/file.js';
import { type Grounds, ofNight, readTrial, record, tryEntries } from './ledger/ledger.js';
import { type Night, type Trial, nightAt } from './ledger/state.js';
import { FOLDERS, archiveOf, listNights, titleOf } from './nights.js';
import { glanceAt, runningNights } from './progress.js';
import { stimulusOf } from './stimulus.js';

export interface Admitted {
  /** To be called once the archive is there, and before the first sample. It throws if the rules refuse by then. */
  enter(warn: (text: string) => void): void;
  /** For a new night that did not start after all. */
  giveUp?(): void;
}

export interface Start extends Grounds {
  readonly bed: string;
  /** As `--output` takes them. */
  readonly outputs: readonly string[];
  /** False for a simulation, or a night with neither the bed's amplifier nor its outputs. */
  readonly takesBed: boolean;
  /** The sleeper's answer, where it is given with the start and not on the checklist. */
  readonly safety?: Omit<Draft<'safety'>, 'type' | 'night'>;
}

/** A ledger that cannot be written must not cost a night, which is found on the disk later. A refusal still holds. */
function entering(lab: string, grounds: Grounds, draft: (trial: Trial) => Draft): Admitted['enter'] {
  return (warn) => {
    try {
      record(lab, grounds, (trial) => [draft(trial)]);
    } catch (error) {
      const trial = readTrial(lab);
      tryEntries(trial, grounds, [draft(trial)]);
      warn(`The lab's ledger could not be written, and the night goes on. ${messageOf(error)}`);
    }
  };
}

export function besideOf(trial: Trial, night: Night, { bed, takesBed }: Pick<Start, 'bed' | 'takesBed'>): string[] {
  return runningNights(trial).flatMap((other) =>
    other.key !== night.key && (!takesBed || other.bed !== bed) ? other.key : [],
  );
}

/** Throws if the night may not start. Otherwise it is planned in the ledger, under the `key` that its archive is to bear. */
export function admitNight(lab: string, wanted: Night, start: Start): Admitted & { key: string; warnings: string[] } {
  const { bed, safety } = start;
  const stimulus = stimulusOf(start.outputs);
  const inTrial = (trial: Trial): Night => {
    const { subject, visit } = wanted;
    return (
      (subject === null || visit === null ? trial.nights.get(wanted.key) : nightAt(trial, { subject, visit })) ?? wanted
    );
  };
  const wasPlanned = readTrial(lab).nights.has(wanted.key);
  // An answer is kept even if it is what keeps the night from starting.
  const trial = record(lab, start, (now) =>
    ofNight(now, inTrial(now), ...(safety ? [{ type: 'safety' as const, ...safety }] : [])),
  );
  const night = inTrial(trial);
  const giveUp = (): void => {
    if (wasPlanned || night.kind === 'visit' || existsSync(join(archiveOf(lab, night), ABOUT_FILE))) return;
    record(lab, start, () => [{ type: 'cancelled', night: night.key }]);
  };
  const hindrance = hindranceToStart(trial, night, { bed, stimulus, beside: besideOf(trial, night, start) });
  if (hindrance !== null) {
    giveUp();
    throw new InputError(titleOf(night), 'it cannot start', hindrance);
  }
  const began = (now: Trial): Draft => ({
    type: 'began',
    night: night.key,
    bed,
    stimulus,
    beside: besideOf(now, night, start),
  });
  const isUnasked = night.subject !== null && night.kind !== 'adaptation' && !tonightsRecord(night).safety;
  const warnings = isUnasked
    ? ['the question about epilepsy has not been answered for this night. --epilepsy gives the answer.']
    : [];
  return { key: night.key, warnings, enter: entering(lab, start, began), giveUp };
}

/** Links are followed as far as the path exists. */
function realPath(path: string): string {
  const whole = resolve(path);
  return existsSync(whole) ? realpathSync.native(whole) : join(realPath(dirname(whole)), basename(whole));
}

const isLab = (folder: unknown): folder is string =>
  typeof folder === 'string' &&
  [LEDGER_FILE, 'allocation.json', 'records'].some((name) => existsSync(join(folder, name)));

/** The lab in one of whose places a folder lies. */
function labAround(archive: string): string | undefined {
  const parent = dirname(archive);
  if (basename(dirname(parent)) === 'nights') return dirname(dirname(parent));
  return Object.values<string>(FOLDERS).includes(basename(parent)) ? dirname(parent) : undefined;
}

/** The lab's night that a folder is for, if any. @param named The lab to try if it lies in none. */
export function labNightAt(archive: string, named?: string): { trial: Trial; night: Night } | null {
  const path = realPath(archive);
  const { labNight, launch } = glanceAt(path) ?? {};
  const lab = [labAround(resolve(archive)), labAround(path), named, launch?.flags.lab].find(isLab);
  if (lab === undefined) return null;
  const trial = readTrial(lab);
  const inPlace = listNights(trial).find((each) => realPath(archiveOf(trial.lab, each)) === path);
  const night = trial.nights.get(labNight ?? '') ?? inPlace;
  if (night && night !== inPlace && existsSync(join(archiveOf(trial.lab, night), ABOUT_FILE)))
    throw new InputError(
      archive,
      `this is a copy of "${titleOf(night)}"`,
      `Use the lab's own, ${archiveOf(trial.lab, night)}.`,
    );
  return night ? { trial, night } : null;
}

/** Throws if the night may not go on. @param outputs Those that are given anew, if any are. */
export function admitResume(trial: Trial, night: Night, outputs: readonly string[] | null, grounds: Grounds): Admitted {
  const stimulus = outputs && stimulusOf(outputs);
  const hindrance = hindranceToResume(trial, night, stimulus);
  if (hindrance !== null) throw new InputError(titleOf(night), 'it cannot be resumed', hindrance);
  return { enter: entering(trial.lab, grounds, () => ({ type: 'resumed', night: night.key, stimulus })) };
}
