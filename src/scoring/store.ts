/** Reads and saves scorings. A save is whole and on the disk when it returns, or has changed nothing. */
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { z } from 'zod';
import { InputError, fileError, messageOf } from '../core/errors.js';
import { replaceFile } from '../core/replace-file.js';
import { type Span, endOf } from '../core/span.js';
import { STAGES } from '../core/stage.js';
import { parseJson, refuseNewerFormat, validate } from '../formats/json.js';
import { LIMITS } from '../formats/limits.js';
import { readText } from '../formats/text.js';
import { type ScoredPlace, scoringFiles, scoringFolder } from './place.js';
import { MAX_SCORER_LENGTH, NO_SCORER, type Scoring, scorerKey } from './scoring.js';

/** Format 2 adds what was looked at. A scoring without that is written in format 1, which earlier releases read. */
const FORMAT_VERSION = 2;
/** Of each kind. Four such lists stay well within the size of a text file that can be read again. */
const MAX_MARKS = 50_000;

const seconds = z.number().min(0).max(LIMITS.durationSeconds);
const span = z.object({ onsetSeconds: seconds, durationSeconds: seconds });
const byOnset = <Mark extends Span>(marks: readonly Mark[]): Mark[] =>
  marks.toSorted((a, b) => a.onsetSeconds - b.onsetSeconds);
const marks = z.array(span).max(MAX_MARKS).readonly().transform(byOnset);

export const scorerSchema = z
  .string()
  .trim()
  .min(1)
  .max(MAX_SCORER_LENGTH)
  .regex(/^\P{Cc}*$/u, 'a name has no control characters')
  .refine((name) => scorerKey(name) !== NO_SCORER, `"${NO_SCORER}" stands for no scorer`);

export const scoringSchema = z.object({
  scorer: scorerSchema,
  startedFrom: z.enum(['blank', 'automatic', 'hypnogram']),
  durationSeconds: seconds,
  epochSeconds: z.number().min(1).max(3600),
  stages: z
    .array(span.extend({ stage: z.enum(STAGES) }))
    .max(MAX_MARKS)
    .readonly()
    .transform(byOnset)
    .refine((all) => all.every((each, i) => i === 0 || each.onsetSeconds > endOf(all[i - 1]) - 1e-6), 'stages overlap'),
  artifacts: marks,
  arousals: marks,
  badChannels: z.array(z.string().max(200)).max(LIMITS.channels).readonly(),
  lookedAt: marks.optional(),
  lookedAtMore: z.boolean().optional(),
}) satisfies z.ZodType<Scoring>;

/** A name of any script becomes one that every file system keeps apart from the others. */
function fileName(scorer: string): string {
  const key = scorerKey(scorer);
  if (/^[a-z\d]+$/.test(key) && !/^(con|prn|aux|nul|com\d|lpt\d)$/.test(key)) return `${key}.json`;
  const letters = key.normalize('NFKD').replace(/[^a-z\d]+/g, '');
  return `${letters.slice(0, 30) || 'scorer'}-${createHash('sha256').update(key).digest('hex').slice(0, 8)}.json`;
}

export function readScoringFile(path: string): Scoring {
  const json = parseJson(readText(path), path);
  refuseNewerFormat(json, FORMAT_VERSION, path);
  return validate(scoringSchema, json, path, 'Mend it, restore it from a backup, or move it out of its folder.');
}

export interface ScoringSurvey {
  /** One for each scorer, in the order of their files. */
  readonly found: { file: string; scoring: Scoring }[];
  /** Each names a file that is damaged or a copy, and what to do about it. */
  readonly problems: string[];
}

/** As Dropbox, Nextcloud, Syncthing and file managers name a copy. OneDrive's shows only beside its original. */
const isNamedAsCopy = (file: string): boolean => /conflict|\bcopy\b|\(\d+\)| \d+\.json$/i.test(basename(file));

/** Of several files by one scorer: the one that saves go to, else one that was renamed, else the shortest name. */
function ownFile(files: readonly string[], usual: string): string {
  if (files.includes(usual)) return usual;
  return files.toSorted((a, b) => Number(isNamedAsCopy(a)) - Number(isNamedAsCopy(b)) || a.length - b.length)[0];
}

/** Each scorer's work on an input, whatever else lies in its folder. It never throws. */
export function surveyScorings(input: ScoredPlace | string): ScoringSurvey {
  const problems: string[] = [];
  const attempt = <Result>(work: () => Result[]): Result[] => {
    try {
      return work();
    } catch (error) {
      problems.push(messageOf(error));
      return [];
    }
  };
  const files = attempt(() => scoringFiles(input));
  const read = files.flatMap((file) => attempt(() => [{ file, scoring: readScoringFile(file) }]));
  const isDamaged = (file: string): boolean => files.includes(file) && !read.some((each) => each.file === file);
  const found = read.filter(({ file, scoring: { scorer } }) => {
    const usual = join(dirname(file), fileName(scorer));
    const theirs = read.filter((each) => scorerKey(each.scoring.scorer) === scorerKey(scorer)).map((each) => each.file);
    const own = isDamaged(usual) ? usual : ownFile(theirs, usual);
    if (file !== own) {
      problems.push(
        `${file}: it is a second scoring by ${scorer}, such as a sync tool's conflict copy, and is not used. Move it out of the folder, or put it in the place of ${basename(own)} if it is the better one.`,
      );
    } else if (file !== usual && isNamedAsCopy(file)) {
      problems.push(
        `${file}: it is named like a copy, and is used only because ${scorer} has no other file. Check that it is the latest, and rename it to ${basename(usual)}.`,
      );
    }
    return file === own;
  });
  return { found, problems };
}

/** Each scorer's work on an input, in the order of their files. It refuses what `surveyScorings` would only name. */
export function readScorings(input: ScoredPlace | string): Scoring[] {
  const files = scoringFiles(input);
  const scorings = files.map(readScoringFile);
  const keys = scorings.map(({ scorer }) => scorerKey(scorer));
  const twice = keys.findIndex((key, i) => keys.indexOf(key) < i);
  if (twice < 0) return scorings;
  const problem = `it is by ${scorings[twice].scorer}, as ${basename(files[keys.indexOf(keys[twice])])} is`;
  throw new InputError(files[twice], problem, 'Move one of them out of the folder, or change the name in it.');
}

/** One mark a line, so that a person can read the file and compare two. */
function scoringText(scoring: Scoring): string {
  const formatVersion = scoring.lookedAt ? FORMAT_VERSION : 1;
  const given = Object.entries<unknown>({ formatVersion, ...scoring }).filter(([, value]) => value !== undefined);
  const fields = given.map(([name, value]) => {
    const items = Array.isArray(value) ? value.map((item) => `    ${JSON.stringify(item)}`) : [];
    return `  "${name}": ${items.length > 0 ? `[\n${items.join(',\n')}\n  ]` : JSON.stringify(value)}`;
  });
  return `{\n${fields.join(',\n')}\n}\n`;
}

/** Replaces what this scorer saved before, and returns the file. */
export function saveScoring(input: ScoredPlace | string, scoring: Scoring): string {
  const checked = validate(scoringSchema, scoring, 'the scoring', 'Nothing was saved.');
  const folder = scoringFolder(input);
  const usual = join(folder, fileName(checked.scorer));
  const isOurs = ({ scorer }: Scoring): boolean => scorerKey(scorer) === scorerKey(checked.scorer);
  if (existsSync(usual) && !isOurs(readScoringFile(usual))) {
    throw new InputError(usual, "it holds another scorer's work", 'Rename that file. Nothing was saved.');
  }
  // A file that somebody renamed is still this scorer's.
  const mayBeRenamed = !existsSync(usual) && scoringFiles(input).length > 0;
  const renamed = mayBeRenamed && surveyScorings(input).found.find(({ scoring }) => isOurs(scoring));
  const path = renamed && !isNamedAsCopy(renamed.file) ? renamed.file : usual;
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw fileError(path, error);
  }
  replaceFile(path, scoringText(checked));
  return path;
}
