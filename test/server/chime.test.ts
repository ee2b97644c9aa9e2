/** Who sounds an alarm: no page on the night's computer may, if that computer plays the stimulus. */
import { expect, it, vi } from 'vitest';
import { isLocal } from '../../src/server/address.js';
import { chimeInPage } from '../../ui/frame/chime.js';
import { Chime } from '../../ui/state/chime.js';
import { connect } from './peer.js';
import { ScriptedNight, serve } from './scripted-night.js';

vi.mock('../../src/server/address.js', { spy: true });
vi.mock('../../ui/frame/chime.js', () => ({ chimeInPage: vi.fn(), chimeAllowed: () => true }));

it.each([
  ['127.0.0.1', '127.0.0.2', true],
  ['192.0.2.1', '192.0.2.1', true],
  ['192.0.2.7', '192.0.2.1', false],
])('a connection from %s to %s is local: %s', (remoteAddress, localAddress, local) => {
  expect(isLocal({ remoteAddress, localAddress } as never)).toBe(local);
});

it.each([
  [true, { by: 'night', card: 'Desk' }, 1],
  [false, { by: 'page' }, 0],
])('a viewer that is local (%s) is told %j, and rings the bell %d times', async (local, chime, rings) => {
  const bell = { card: 'Desk', ring: vi.fn(() => Promise.resolve()) };
  const viewToken = 'a-token-for-viewing';
  const { socketUrl } = await serve(new ScriptedNight(), { bell, controlToken: 'a-token-for-control', viewToken });
  vi.mocked(isLocal).mockReturnValueOnce(local);
  const viewer = await connect(socketUrl, { headers: { authorization: `Bearer ${viewToken}` } });
  expect(await viewer.first('hello')).toMatchObject({ chime, rights: 'view' });
  expect(await viewer.ask({ type: 'chime' })).toMatchObject({ ok: local });
  expect(bell.ring).toHaveBeenCalledTimes(rings);
});

it.each([
  ['page', 1, null],
  ['night', 0, expect.stringContaining('could not be sounded: It is muted')],
  ['nobody', 0, expect.stringContaining('Alarms are silent here')],
])('a page that leaves alarms to %s chimes %d times, and says what keeps them silent', async (by, times, obstacle) => {
  vi.mocked(chimeInPage).mockClear();
  const request = () => Promise.resolve({ ok: false, reason: 'It is muted' });
  const connection = { link: 'live', night: { hello: { chime: { by } } }, request };
  const chime = new Chime(connection as never, { announce: () => {} } as never);
  chime.play();
  await new Promise(setImmediate);
  expect(chimeInPage).toHaveBeenCalledTimes(times);
  expect(chime.obstacle).toEqual(obstacle);
});
