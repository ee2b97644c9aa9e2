import { basename, dirname, parse } from 'node:path';
import type { StudyNight } from './study.js';

/** How messages name a night. */
export function nightTitle({ subject, night }: Pick<StudyNight, 'subject' | 'night'>): string {
  return `${subject} (night ${night})`;
}

/** A table called `study` goes by its folder. */
export function studyName(path: string): string {
  const { name } = parse(path);
  return (/^study$/i.test(name) && basename(dirname(path))) || name;
}
