import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { Viewers } from '../../src/lab/viewers.js';
import { blankScoring } from '../../src/scoring/scoring.js';
import { blankNight } from '../../src/trial/ledger/state.js';
import { trial } from '../trial/support.js';
import { clientOf, servedLab } from './running-lab.js';

const path = join(import.meta.dirname, '../archive/fixtures/format-2');
const night = blankNight({ night: 'key', kind: 'open', subject: null, visit: null, name: 'night', path });

it.each([
  [false, true],
  [true, false],
])("a scorer's viewer is never the one with the triggers (blind: %s, then %s)", async (...order) => {
  const viewers = new Viewers(() => Promise.resolve({ listen: { host: '127.0.0.1', port: 0 } }));
  onTestFinished(() => viewers.close());
  const urls = new Map<boolean, string>();
  for (const blind of order) urls.set(blind, await viewers.urlOf('lab', night, blind));

  await expect(clientOf(urls.get(true)!).get('view?view=full')).rejects.toThrow(/^400 .*blind scoring/);
  expect((await clientOf(urls.get(false)!).get('view?view=full')).triggers).not.toEqual([]);
  expect(await viewers.urlOf('lab', night, true)).toBe(urls.get(true));
});

it('a viewer saves nothing once its night has changed places with another, and the pages close it first', async () => {
  const { lab: folder, sleep, keep } = trial();
  for (const subject of ['P1', 'P2']) await sleep(subject, 1);
  const lab = await servedLab(folder);
  const view = async () => clientOf((await lab.post('night/review', { id: 'visit_P1_1', blind: true })).url);
  const save = { scoring: blankScoring('first', 1), replaces: null };
  const swap = { type: 'move', night: 'visit_P1_1', subject: 'P2', visit: 1, swap: true } as const;
  const stale = await view();
  keep(swap);
  await expect(stale.post('scoring', save)).rejects.toThrow('has been moved');
  const fresh = await view();
  await fresh.post('scoring', save);
  await lab.post('keeper/act', { act: swap, reason: 'It was right after all.' });
  await expect(fresh.get('recording')).rejects.toThrow('fetch failed');
});
