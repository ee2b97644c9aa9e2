import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { openNightBell } from '../../src/cli/night-bell.js';
import { warn } from '../../src/cli/terminal.js';
import { eventually } from '../server/peer.js';
import { hasSoundServer, pactl, soundServer } from '../support/sound-server.js';

vi.mock('../../src/cli/terminal.js');

async function open(flags: object, resumed = false) {
  const nightBell = await openNightBell(flags, [], resumed);
  onTestFinished(() => nightBell.close());
  const warnings: string[] = [];
  nightBell.reportTo({ warn: (text: string) => warnings.push(text) } as never);
  return { bell: nightBell.bell, warnings };
}

it('a card for alarms is not ignored in silence by a night without pages', async () => {
  expect((await open({ alarmCard: 'desk', headless: true })).bell).toBeUndefined();
  expect(warn).toHaveBeenCalledWith(expect.stringContaining('is not used'));
});

describe.runIf(hasSoundServer())("the alarm's card", () => {
  it('stops a new night if it is missing, but not a resumed night, whose recording must go on', async () => {
    await soundServer('earphones');
    await expect(open({ alarmCard: 'desk' })).rejects.toThrow('--alarm-card desk');
    expect(await open({ alarmCard: 'desk' }, true)).toEqual({
      warnings: [expect.stringContaining('no sound card of their own')],
    });
  });

  it('is warned of when it is unplugged, and no other takes its place', async () => {
    const server = await soundServer('earphones', 'desk');
    const { bell, warnings } = await open({ alarmCard: 'desk' });
    await server.unplug('desk');
    await eventually(() => expect(warnings).toEqual([expect.stringMatching(/could not be heard.*unplugged/)]));
    await server.plug('desk');
    await pactl('set-default-sink', 'earphones');
    await eventually(() => bell!.ring());
    await server.hears('desk');
    expect(await server.staysSilent('earphones')).toBe(true);
  });
});
