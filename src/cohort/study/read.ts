import { existsSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError } from '../../core/errors.js';
import { columnKey } from '../../formats/table.js';
import { isMissing } from '../../formats/table/missing.js';
import { problemsOf, sharedRecordings } from './check.js';
import { type Draft, nameKey } from './draft.js';
import { draftFromBids } from './from-bids.js';
import { draftFromTable } from './from-table.js';
import type { Covariate, Study } from './study.js';

const MAX_NIGHTS = 10_000;
const MOST_PROBLEMS_SHOWN = 50;

/** Spells each name as it was first written. */
function oneSpelling(): (name: string) => string {
  const first = new Map<string, string>();
  return (name) => {
    if (!first.has(nameKey(name))) first.set(nameKey(name), name);
    return first.get(nameKey(name)) ?? name;
  };
}

function covariateReader({ nights, numberIn }: Draft, name: string): (cell?: string) => Covariate {
  const numeric = nights.every(({ cells: { [name]: cell = '' } }) => isMissing(cell) || !Number.isNaN(numberIn(cell)));
  const read = numeric ? numberIn : oneSpelling();
  return (cell = '') => (isMissing(cell) ? null : read(cell));
}

function finish(path: string, draft: Draft): Study {
  const names = [...new Set(draft.nights.flatMap(({ cells }) => Object.keys(cells)))];
  const simulated = names.find((name) => columnKey(name) === 'simulated');
  const covariates = names
    .filter((name) => name !== simulated)
    .map((name) => ({ name, read: covariateReader(draft, name) }));
  const [spellSubject, spellGroup, spellNight] = [oneSpelling(), oneSpelling(), oneSpelling()];
  return {
    path: resolve(path),
    nights: draft.nights.map(({ subject, group, night, recording, hypnogram, electrodes, cells, ...more }) => ({
      subject: spellSubject(subject),
      group: spellGroup(group ?? 'all'),
      night: spellNight(night ?? '1'),
      recording: recording ?? '',
      hypnogram,
      electrodes,
      ...(more.triggerArchive !== null && { triggerArchive: more.triggerArchive }),
      ...(more.unstimulated && { unstimulated: more.unstimulated }),
      covariates: Object.fromEntries(covariates.map(({ name, read }) => [name, read(cells[name])])),
    })),
    simulated:
      simulated !== undefined &&
      draft.nights.some(({ cells: { [simulated]: cell = '' } }) => !isMissing(cell) && !/^(no?|false|0)$/i.test(cell)),
    warnings: [...draft.warnings, ...sharedRecordings(draft.nights)],
  };
}

/**
 * Reads a study table, a folder with a study.tsv, or a BIDS folder. One error names all that is wrong with it.
 *
 * @param options.compareGroups Whether groups will be compared, which a group of one does not allow.
 */
export async function readStudy(path: string, options: { readonly compareGroups?: boolean } = {}): Promise<Study> {
  const isFolder = statSync(path, { throwIfNoEntry: false })?.isDirectory();
  if (isFolder && existsSync(join(path, 'study.tsv'))) return readStudy(join(path, 'study.tsv'), options);
  const draft = isFolder ? await draftFromBids(path) : await draftFromTable(path);
  if (draft.nights.length > MAX_NIGHTS) {
    throw new InputError(
      path,
      `it has ${draft.nights.length} nights, and the limit is ${MAX_NIGHTS}`,
      'Split the study.',
    );
  }
  const problems = problemsOf(draft, options.compareGroups ?? false);
  if (problems.length === 0) return finish(path, draft);
  const more = problems.length > MOST_PROBLEMS_SHOWN ? [`and ${problems.length - MOST_PROBLEMS_SHOWN} more`] : [];
  const list = [...problems.slice(0, MOST_PROBLEMS_SHOWN), ...more].map((problem) => `\n  ${problem}`).join('');
  throw new InputError(
    path,
    `${problems.length === 1 ? 'one problem' : `${problems.length} problems`}:${list}`,
    `\nMend ${isFolder ? 'the dataset' : 'the table, whose paths count from its own folder'}. Nothing has been started.`,
  );
}
