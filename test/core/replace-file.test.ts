/** Whatever replaces or moves a file outlasts a virus scanner, which refuses renames for a moment. */
import type * as Files from 'node:fs';
import { existsSync, fsyncSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, it, vi } from 'vitest';
import { writeWhole } from '../../src/cohort/nights/cache.js';
import { replaceFile, replaceFileAsync } from '../../src/core/replace-file.js';
import { writeOutputs } from '../../src/formats/export/outputs.js';
import { writeStored } from '../../src/trial/folder.js';
import { saveScoring } from '../../src/scoring/store.js';
import { withMoves } from '../../src/trial/ledger/moves.js';
import type { Night } from '../../src/trial/ledger/state.js';
import { scratch } from '../support/command.js';

const scanner = vi.hoisted(() => ({ refusals: 0, code: '' }));
vi.mock('node:fs', async (original) => {
  const real = await original<typeof Files>();
  const renameSync = (from: string, to: string) => {
    if (scanner.refusals-- > 0) throw Object.assign(new Error(scanner.code), { code: scanner.code });
    real.renameSync(from, to);
  };
  return { ...real, renameSync, fsyncSync: vi.fn(real.fsyncSync) };
});
vi.mock('../../src/core/pause.js', () => ({ pause: () => undefined }));
beforeEach(() => void Object.assign(scanner, { refusals: 3, code: 'EPERM' }));

const SCORING = { scorer: 'Ann', startedFrom: 'blank' as const, durationSeconds: 60, epochSeconds: 30 };

it.each<[string, (path: string) => string | void]>([
  ["the study's cache", (path) => writeWhole(path, 'text')],
  ["an export's table", (path) => writeOutputs([[path, 'text']])[0]],
  ["an export's EEG", (path) => writeOutputs([[path, (draft) => writeFileSync(draft, 'bytes')]])[0]],
  ["a lab's file", (path) => writeStored(path, {})],
  ['a scoring', (path) => saveScoring(path, { ...SCORING, stages: [], artifacts: [], arousals: [], badChannels: [] })],
])('%s is written', (_, write) => {
  const path = join(scratch(), 'file');
  const written = write(path) ?? path;
  expect(readFileSync(written, 'utf8')).not.toBe('');
  expect(readdirSync(join(written, '..'))).toHaveLength(1);
});

it('a night is set aside', () => {
  const [from, to] = [join(scratch(), 'visit-1'), join(scratch(), 'aside')];
  mkdirSync(from);
  withMoves([{ night: {} as Night, from, to }], () => undefined);
  expect(existsSync(to)).toBe(true);
});

it.each([
  ['EBUSY', Infinity, /file: another program holds it\. Close/],
  ['ENOSPC', 1, /file: the disk is full/],
])('%s leaves the old file and no draft', (code, refusals, message) => {
  const folder = scratch();
  writeFileSync(join(folder, 'file'), 'old');
  Object.assign(scanner, { code, refusals });
  expect(() => replaceFile(join(folder, 'file'), 'new')).toThrow(message);
  expect([readdirSync(folder), readFileSync(join(folder, 'file'), 'utf8')]).toEqual([['file'], 'old']);
});

it("a night's file that fills the disk leaves no draft to keep it full", async () => {
  const folder = scratch();
  const write = (draft: string) => (writeFileSync(draft, 'half'), Promise.reject(new Error('ENOSPC')));
  await expect(replaceFileAsync(join(folder, 'file'), write, true)).rejects.toThrow('ENOSPC');
  expect(readdirSync(folder)).toEqual([]);
});

it('a draft that a function wrote is synced', () => {
  vi.mocked(fsyncSync).mockClear();
  replaceFile(join(scratch(), 'file'), (draft) => writeFileSync(draft, 'bytes'));
  expect(fsyncSync).toHaveBeenCalled();
});

it('nothing else in the product renames', () => {
  const root = join(import.meta.dirname, '../..');
  const sources = ['src', 'device', 'sim'].flatMap((top) =>
    readdirSync(join(root, top), { recursive: true, encoding: 'utf8' }).map((name) => join(top, name)),
  );
  const renames = (file: string) => /\brename(Sync)?\(/.test(readFileSync(join(root, file), 'utf8'));
  expect(sources.filter((file) => file.endsWith('.ts') && renames(file))).toEqual([join('src/core/replace-file.ts')]);
});
