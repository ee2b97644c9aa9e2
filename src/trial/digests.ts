/** Archives and scorings are files of their own, so the ledger holds their hashes from the moment that data are frozen. */
import { hash } from 'node:crypto';
import { surveyScorings } from '../scoring/store.js';
import type { Digests } from './ledger/entries.js';
import type { Trial } from './ledger/state.js';
import { archiveOf, isOfTrial } from './nights.js';
import { glanceAt } from './progress.js';

const digest = (value: unknown): string => hash('sha256', JSON.stringify(value ?? null)).slice(0, 16);

/** An archive's description holds the checksums of its other files, and verifying holds them to those. */
export function digestsOf({ lab, slept }: Trial): Digests {
  return Object.fromEntries(
    slept.filter(isOfTrial).map((night) => {
      const archive = archiveOf(lab, night);
      const scorings = surveyScorings(archive).found.map(({ scoring }) => scoring);
      return [night.key, { archive: digest(glanceAt(archive)), scorings: digest(scorings) }];
    }),
  );
}
