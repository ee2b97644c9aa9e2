/** Archives and scorings are files of their own, so a trial's record holds their hashes from the moment that data are frozen. */
import { hash } from 'node:crypto';
import { dirname, relative } from 'node:path';
import { parseJson } from '../formats/json.js';
import { readText } from '../formats/text.js';
import { surveyScorings } from '../scoring/store.js';
import type { Digests } from './ledger/entries.js';
import type { Trial } from './ledger/state.js';
import { archiveOf, isOfTrial } from './nights.js';
import { glanceAt } from './progress.js';

type NightDigests = Digests[string];

const digest = (value: unknown): string => hash('sha256', JSON.stringify(value ?? null)).slice(0, 16);

/**
 * An archive's description holds the checksums of its other files, and verifying holds them to those. Both it and the
 * scorings are taken as they are stored, since a later release may read more into them.
 *
 * @param hypnogram The file that a study table names for its stages.
 */
export function digestsAt(archive: string, hypnogram: string | null = null): NightDigests {
  const scorings = surveyScorings(archive).found.map(({ file }) => parseJson(readText(file), file));
  const named = hypnogram === null ? [] : [relative(dirname(archive), hypnogram).replaceAll('\\', '/')];
  return { archive: digest(glanceAt(archive)), scorings: digest([...scorings, ...named]) };
}

export function digestsOf({ lab, slept }: Trial): Digests {
  return Object.fromEntries(slept.filter(isOfTrial).map((night) => [night.key, digestsAt(archiveOf(lab, night))]));
}

/** In sentences. */
export function changesBetween(before: NightDigests, after: NightDigests): string[] {
  return [
    ...(before.archive === after.archive ? [] : ['Its archive has changed.']),
    ...(before.scorings === after.scorings ? [] : ['Its scorings have changed.']),
  ];
}
