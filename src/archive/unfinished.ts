/** Nights that were cut off, for somebody who is about to start a new one. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { isBeingWritten } from './claim.js';
import { continuedAt } from './continued.js';
import { MAX_OUTAGE_HOURS, type Outage, judgeOutage } from './outage.js';
import { readAbout } from './reader.js';

/** The outage of a night that was cut off, however long ago; null for any other folder. */
export function outageOf(folder: string): Outage | null {
  try {
    const about = readAbout(folder);
    if (continuedAt(folder) !== null) return null;
    const isUnfinished = about.end === null || about.end.interrupted;
    return isUnfinished && about.formatVersion > 1 && !isBeingWritten(folder) ? judgeOutage(folder, about) : null;
  } catch {
    return null;
  }
}

/** How long ago a night that could be resumed was cut off; null for any other folder. */
export function minutesSinceCutOff(folder: string): number | null {
  const minutes = (outageOf(folder)?.seconds ?? Infinity) / 60;
  return minutes > 60 * MAX_OUTAGE_HOURS ? null : Math.max(0, minutes);
}

/** Those among a folder's own folders, the latest first. */
export function cutOffNightsIn(parent: string): { path: string; minutes: number }[] {
  let names: string[];
  try {
    names = readdirSync(parent);
  } catch {
    return [];
  }
  return names
    .flatMap((name) => {
      const path = join(parent, name);
      const minutes = minutesSinceCutOff(path);
      return minutes === null ? [] : { path, minutes };
    })
    .sort((a, b) => a.minutes - b.minutes);
}
