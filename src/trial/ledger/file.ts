/**
 * ledger.jsonl: a line for each entry, which ends with its own hash and holds that of the line before. ledger.head says
 * how far the ledger went, since a chain alone cannot show that its end is gone. Writers lock that file.
 */
import { hash } from 'node:crypto';
import { appendFileSync, closeSync, constants, existsSync, openSync, readFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, fileError } from '../../core/errors.js';
import { pause } from '../../core/pause.js';
import { replaceFile } from '../../core/replace-file.js';
import { lockFile, unlockAndClose } from '../../core/system-lock.js';
import { refuseNewerFormat } from '../../formats/json.js';
import { decodeAs, detectEncoding } from '../../formats/text.js';
import { type Entry, entrySchema } from './entries.js';

export const LEDGER_FILE = 'ledger.jsonl';
export const HEAD_FILE = 'ledger.head';
const FORMAT_VERSION = 1;
const LOCKED_WITHIN_MS = 10_000;
const OWN_HASH = /,"hash":"([0-9a-f]{64})"\}$/;

/** A sign that the ledger was changed. Its `id` stays the same as lines are added. */
export interface Fault {
  readonly id: string;
  readonly text: string;
}

export interface Chain {
  readonly entries: readonly Entry[];
  /** Of the last whole line; empty if there is none. */
  readonly hash: string;
  readonly faults: readonly Fault[];
  /** The numbers of the lines that a crash cut short. Nothing was built on them. */
  readonly tornLines: readonly number[];
  /** How many lines are gone from its end. */
  readonly lostCount: number;
  readonly endsInMidLine: boolean;
}

function bytesOf(path: string): Buffer {
  try {
    return existsSync(path) ? readFileSync(path) : Buffer.of();
  } catch (error) {
    throw fileError(path, error);
  }
}

/** As Notepad may have saved it. */
const isWide = (bytes: Buffer): boolean => detectEncoding(bytes.subarray(0, 16)).name.startsWith('utf-16');

/** A torn line may end inside a character, which must not make the file pass for one in an old code page. */
function textOf(path: string): string {
  const bytes = bytesOf(path);
  return isWide(bytes) ? decodeAs(bytes, detectEncoding(bytes).name) : bytes.toString().replace(/^\uFEFF/, '');
}

function jsonIn(line: string): { previous?: unknown } | null {
  try {
    return Object(JSON.parse(line)) as object;
  } catch {
    return null;
  }
}

function parseChain(path: string, text: string, head: string): Chain {
  const entries: Entry[] = [];
  const faults: Fault[] = [];
  const tornLines: number[] = [];
  const hashes = [''];
  let endsTorn = false;
  for (const [index, line] of text.split('\n').entries()) {
    const whole = line.trim();
    if (whole === '') continue;
    const json = jsonIn(whole);
    endsTorn = json === null;
    if (json === null) {
      tornLines.push(index + 1);
      continue;
    }
    refuseNewerFormat(json, FORMAT_VERSION, `${path}, line ${index + 1}`);
    const stated = OWN_HASH.exec(whole)?.[1] ?? '';
    const { data: entry } = entrySchema.safeParse(json);
    const fault = (what: string): number =>
      faults.push({ id: hash('sha256', `${hashes.at(-1)} ${whole}`).slice(0, 16), text: what });
    if (!entry || hash('sha256', whole.replace(OWN_HASH, '}')) !== stated) fault(`Line ${index + 1} has been edited.`);
    else if (json.previous !== hashes.at(-1)) fault(`A line before line ${index + 1} has been removed or moved.`);
    if (entry) entries.push(entry);
    hashes.push(stated);
  }
  const [, count, last = ''] = /^(\d+) ([0-9a-f]{64})/.exec(head) ?? [];
  const missing = Number(count) - entries.length;
  const isWhole = hashes.includes(last) || (endsTorn && missing === 1);
  return {
    entries,
    hash: hashes[hashes.length - 1],
    faults,
    tornLines,
    lostCount: isWhole ? 0 : Math.max(1, missing),
    endsInMidLine: text !== '' && !text.endsWith('\n'),
  };
}

/** It only helps to notice a loss, so one that cannot be read must not cost the ledger. */
function headOf(lab: string): string {
  try {
    return textOf(join(lab, HEAD_FILE));
  } catch {
    return '';
  }
}

/** The pages ask every second, and the ledger seldom changes. */
let lastRead: { head: string; text: string; chain: Chain } | undefined;

/** A lab without a ledger has an empty one. */
export function readChain(lab: string): Chain {
  const path = join(lab, LEDGER_FILE);
  // The head is written last and read first, so it is never ahead of a sound ledger.
  const head = headOf(lab);
  const text = textOf(path);
  if (lastRead?.head !== head || lastRead.text !== text) lastRead = { head, text, chain: parseChain(path, text, head) };
  return lastRead.chain;
}

function appendTo(path: string, chain: Chain, entries: readonly Entry[], headFd: number): void {
  let previous = chain.hash;
  const lines = entries.map((entry) => {
    const text = JSON.stringify({ formatVersion: FORMAT_VERSION, ...entry, previous });
    previous = hash('sha256', text);
    return `${text.slice(0, -1)},"hash":"${previous}"}\n`;
  });
  const text = (chain.endsInMidLine ? '\n' : '') + lines.join('');
  try {
    // The first entries may be all that an earlier release recorded, and must not be there by half.
    if (!existsSync(path) || isWide(bytesOf(path))) replaceFile(path, textOf(path) + text);
    else appendFileSync(path, text, { flush: true });
  } catch (error) {
    throw fileError(path, error);
  }
  try {
    writeSync(headFd, `${`${chain.entries.length + entries.length} ${previous}`.padEnd(79)}\n`, 0);
  } catch {
    // The entries are safe, and a head that lags behind them says nothing wrong.
  }
}

function takeLock(path: string): number {
  let fd: number;
  try {
    fd = openSync(path, constants.O_RDWR | constants.O_CREAT);
  } catch (error) {
    throw fileError(path, error);
  }
  for (const deadline = performance.now() + LOCKED_WITHIN_MS; lockFile(fd) === 'busy'; pause(5)) {
    if (performance.now() < deadline) continue;
    closeSync(fd);
    throw new InputError(path, 'another sigmaloop has held it for ten seconds', 'Let that finish, and try again.');
  }
  return fd;
}

/** Nobody else writes to the ledger during `work`, which may append to it once. */
export function withLedger<Result>(
  lab: string,
  work: (chain: Chain, append: (entries: readonly Entry[]) => void) => Result,
): Result {
  const fd = takeLock(join(lab, HEAD_FILE));
  try {
    const chain = readChain(lab);
    return work(chain, (entries) => appendTo(join(lab, LEDGER_FILE), chain, entries, fd));
  } finally {
    unlockAndClose(fd);
  }
}
