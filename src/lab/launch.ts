/** Starts a night as a process of its own, which outlives the browser, the lab's server and its terminal. */
import { spawn } from 'node:child_process';
import { closeSync, openSync, readFileSync, rmSync, statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Failure } from '../core/errors.js';
import { builtFile } from '../core/package.js';
import { authorityOf } from '../server/address.js';
import type { SiteOptions } from '../server/site.js';
import type { Night } from '../trial/ledger/state.js';
import { archiveOf } from '../trial/nights.js';
import { protocolPath } from './protocols.js';
import { nightFile, readAnnouncement } from './running.js';

/** A resumed night first goes through all that it has recorded, and a Cyton measures its electrodes. */
const STARTS_WITHIN_MS = 5 * 60_000;

/** Each value is joined to its flag, so that none can be taken for a flag. */
export function startingFlags(lab: string, night: Night): string[] {
  const { kind, subject, visit, record } = night;
  if (kind === 'visit') return [`--subject=${subject}`, `--visit=${visit}`];
  return [
    `--out=${archiveOf(lab, night)}`,
    kind === 'rehearsal' ? '--source=sim' : `--subject=${subject}`,
    ...(kind === 'adaptation' ? ['--adaptation'] : []),
    ...(record.protocol === undefined ? [] : [`--protocol=${protocolPath(lab, record.protocol)}`]),
  ];
}

/** What a command said when it gave up. */
export function complaintIn(output: string): string {
  return /^error: ([^]*)/m.exec(output)?.[1].trim() ?? 'It ended without saying why.';
}

/** Resolves once the night's dashboard is served. */
export async function launchNight(lab: string, archive: string, flags: string[], site: SiteOptions): Promise<void> {
  const logFile = nightFile(lab, archive, 'log');
  const log = openSync(logFile, 'a');
  const logStart = statSync(logFile).size;
  const listen = site.listen ? [`--listen=${authorityOf(site.listen)}`] : [];
  // Tokens go by the environment, which other users of the computer cannot list.
  const env = { ...process.env, SIGMALOOP_CONTROL_TOKEN: site.controlToken, SIGMALOOP_VIEW_TOKEN: site.viewToken };
  const words = [builtFile('src/cli/main.js'), 'monitor', `--lab=${lab}`, ...flags, ...listen];
  const announcement = nightFile(lab, archive, 'json');
  const stalePid = readAnnouncement(announcement)?.pid;
  const child = spawn(process.execPath, words, { detached: true, windowsHide: true, stdio: ['ignore', log, log], env });
  // After a restart, the new process may get the number of the one that was cut off.
  if (stalePid === child.pid) rmSync(announcement, { force: true });
  closeSync(log);
  child.unref();
  let gone = false;
  child.on('exit', () => (gone = true)).on('error', () => (gone = true));

  for (const deadline = performance.now() + STARTS_WITHIN_MS; performance.now() < deadline; await sleep(100)) {
    if (child.exitCode === 0) return;
    if (gone)
      throw new Failure(`The night did not start. ${complaintIn(readFileSync(logFile).toString('utf8', logStart))}`);
    const announced = readAnnouncement(announcement);
    if (announced && announced.pid === child.pid) return;
  }
  throw new Failure(`The night has not come up in five minutes, and is still trying. What it says is in ${logFile}.`);
}
