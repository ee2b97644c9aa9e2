/** What each system may do behind a card's back. No real one can be made to, so its lowest layer is a double. */
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { PulseServer } from '../../../device/stimulators/sound/systems/pulse-server.js';
import { openPulse, pulseCards } from '../../../device/stimulators/sound/systems/pulse.js';

const system = vi.hoisted(() => ({ heldCard: null as string | null, outlet: 'hdpn' }));
vi.mock('../../../device/stimulators/sound/systems/alsa.js', () => ({ heldAlsaCard: () => system.heldCard }));
vi.mock('../../../device/stimulators/sound/systems/windows.js', () => ({ defaultCardName: () => 'Earphones' }));
vi.mock('../../../device/stimulators/sound/systems/macos.js', () => ({
  CoreAudio: class {
    defaultCardName = () => 'Earphones';
    outletOf = () => system.outlet;
  },
}));

afterEach(() => void vi.useRealTimers());

describe('a card that the audio package opens', () => {
  async function computer(platform: NodeJS.Platform, whileOpening = () => {}) {
    const { platform: real } = process;
    Object.defineProperty(process, 'platform', { value: platform });
    onTestFinished(() => void Object.defineProperty(process, 'platform', { value: real }));
    vi.resetModules();
    const { openDirect } = await import('../../../device/stimulators/sound/systems/direct.js');
    const cards = ['Speaker', 'Earphones'].map((label) => ({ kind: 'audiooutput', label, deviceId: `id of ${label}` }));
    const audio: any = {
      mediaDevices: { enumerateDevices: () => Promise.resolve([...cards]) },
      AudioContext: class {
        currentTime = 0;
        constructor(readonly options: object) {
          whileOpening();
        }
      },
    };
    return { cards, open: (choice: object) => openDirect(audio, choice, 'interactive') };
  }

  it('is opened by its id, be it the default, and is lost when its clock stands still', async () => {
    const player = await (await computer('win32')).open({});
    expect(player.context).toMatchObject({ options: { sinkId: 'id of Earphones' } });
    vi.useFakeTimers();
    for (const currentTime of [1, 2, 2]) {
      vi.advanceTimersByTime(500);
      Object.assign(player.context, { currentTime });
      player.check();
    }
    vi.advanceTimersByTime(500);
    expect(() => player.check()).toThrow('has stopped');
  });

  it('is refused if it goes while it is opened, since the package then takes the default', async () => {
    const { cards, open } = await computer('win32', () => void cards.pop());
    await expect(open({})).rejects.toThrow('"Earphones", is not plugged in');
  });

  it('is lost on a Mac when it goes over to the loudspeaker', async () => {
    const player = await (await computer('darwin')).open({});
    player.check();
    system.outlet = 'ispk';
    expect(() => player.check()).toThrow('another outlet');
  });

  it("is refused if ALSA's name now leads to other hardware, and is warned of if it leads to none", async () => {
    const { open } = await computer('linux');
    expect((await open({ device: 'Earphones' })).warning).toContain('may move the sound');
    system.heldCard = 'Dongle';
    const card = 'Earphones [Dongle]';
    expect(await open({ card })).toMatchObject({ card: { identity: card }, warning: undefined });
    system.heldCard = 'PCH';
    await expect(open({ card })).rejects.toThrow('is not plugged in');
  });
});

describe("a sound server's stream", () => {
  const sink = { name: 'dac', description: 'DAC', rateHz: 192_000, muted: false, port: null };

  /** @param answers By the name of the library's function. */
  function open(answers: Record<string, unknown> = {}) {
    const all: typeof answers = { pa_stream_get_state: 2, pa_stream_get_device_name: 'dac', ...answers };
    const library = { call: (prototype: string) => all[/(\w+)\(/.exec(prototype)![1]] ?? 0 };
    const OfflineAudioContext = class {
      constructor(_: number, __: number, sampleRate: number) {
        Object.assign(this, { sampleRate });
      }
    };
    const server: any = { library, sinks: () => [sink], runUntil: () => {} };
    return openPulse(server, { OfflineAudioContext } as any, pulseCards([sink], null)[0], 'interactive');
  }

  it("has a rate at which the longest cue fits the server's buffer", () => {
    const player = open();
    player.check();
    expect(player.context.sampleRate).toBe(48_000);
  });

  it.each([{ pa_stream_get_state: 3 }, { pa_stream_get_device_name: 'speaker' }])('is lost with %j', (answers) => {
    expect(() => open(answers).check()).toThrow('has taken the sound off "DAC"');
  });

  it('fails a sound that the server does not take', () => {
    const sound: any = { length: 1, sampleRate: 100, numberOfChannels: 1, getChannelData: () => [1] };
    expect(() => open({ pa_stream_write: -1 }).play(sound, 1)).toThrow('did not take');
  });
});

it('a sound server that hangs is given up', () => {
  vi.useFakeTimers();
  let turns = 0;
  const server = { library: { call: () => vi.advanceTimersByTime(100) } };
  expect(() => PulseServer.prototype.runUntil.call(server, () => ++turns > 100)).toThrow('does not answer');
});
