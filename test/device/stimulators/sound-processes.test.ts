/** The processes that hold the two cards, run in this one, on a card that fails at the moment that a test chooses. */
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { sharedNowMs } from '../../../device/native/messages.js';
import { soundSettings } from '../../../device/stimulators/sound/settings.js';
import { OutputSpec } from '../../../device/stimulators/spec.js';

const audio = await import('node-web-audio-api').catch(() => null);
const child = vi.hoisted(() => ({ methods: {} as any, release: (): unknown => undefined, player: {} as any }));
vi.mock('../../../device/native/serve.js', () => ({
  serve: (methods: object, release: () => unknown) => Object.assign(child, { methods, release }),
}));
vi.mock('../../../device/stimulators/sound/open-card.js', () => ({ openCard: () => child.player, listCards: null }));
vi.mock('node:timers/promises', () => ({ setTimeout: (ms: number) => new Promise((done) => setTimeout(done, ms)) }));

const unplug = () =>
  child.player.check.mockImplementation(() => {
    throw new Error('unplugged');
  });

beforeEach(() => {
  vi.resetModules();
  vi.useFakeTimers({ toFake: ['setTimeout', 'setInterval', 'clearInterval', 'performance'] });
  const context = audio && new audio.OfflineAudioContext(1, 1, 8000);
  child.player = { context, card: { hardware: 'card' }, check: vi.fn(), play: vi.fn(), stop: vi.fn() };
});
afterEach(() => void vi.useRealTimers());

describe.skipIf(!audio)('the stimulus', () => {
  async function open() {
    await import('../../../device/stimulators/sound/child.js');
    return child.methods.open(soundSettings(new OutputSpec('sound:tone,ms=1000')));
  }
  const play = () => child.methods.play({ turn: 0, levelDb: -40, atMs: sharedNowMs() });

  it('is not opened on a card that has failed', async () => {
    unplug();
    await expect(open()).rejects.toThrow('unplugged');
  });

  it("passes its card's warning on to the operator", async () => {
    child.player.warning = 'It may move.';
    const opened = await open();
    const { NativeProcess } = await import('../../../device/native/process.js');
    vi.spyOn(NativeProcess.prototype, 'call').mockResolvedValue(opened);
    const { openSound } = await import('../../../device/stimulators/sound/open.js');
    const output = await openSound(new OutputSpec('sound,level=-40'));
    expect(output.warnings).toEqual(['It may move.']);
    await output.close();
  });

  it('is cut short within 10 ms when its card fails, and the next is not begun', async () => {
    await open();
    play();
    child.player.stop.mockClear();
    vi.advanceTimersByTime(500);
    expect(child.player.stop).not.toHaveBeenCalled();
    unplug();
    vi.advanceTimersByTime(10);
    expect(child.player.stop).toHaveBeenCalled();
    expect(play).toThrow('unplugged');
    expect(child.player.play).toHaveBeenCalledOnce();
  });
});

describe.skipIf(!audio)('the bell', () => {
  beforeEach(async () => {
    await import('../../../device/stimulators/sound/bell-child.js');
    await child.methods.open({ choice: {}, taken: [] });
  });

  async function tonesWithin(ms: number) {
    child.player.play.mockClear();
    await vi.advanceTimersByTimeAsync(ms);
    return child.player.play.mock.calls.length;
  }

  it("refuses the stimulus's hardware under any name", async () => {
    const taken = [{ name: 'Earphones', identity: 'earphones', hardware: 'card' }];
    await expect(child.methods.open({ choice: {}, taken })).rejects.toThrow('plays the stimulus');
  });

  it('rings by itself while the night hangs, and not once it is dismissed', async () => {
    child.methods.check(true);
    expect([await tonesWithin(5000), await tonesWithin(2000)]).toEqual([0, 2]);
    child.methods.dismiss();
    void child.release();
    expect(await tonesWithin(10_000)).toBe(0);
  });

  it('rings once for pages that ask together, and not on a card that has failed', async () => {
    await Promise.all([child.methods.ring(), child.methods.ring(), vi.advanceTimersByTimeAsync(1000)]);
    unplug();
    await Promise.all([expect(child.methods.ring()).rejects.toThrow('unplugged'), vi.advanceTimersByTimeAsync(1000)]);
    expect(child.player.play).toHaveBeenCalledTimes(2);
  });
});
