/** A protocol's `sound`: what follows `sound:` in an output, with only the settings of the sound itself. */
import { extname, resolve } from 'node:path';

/** The usual value of each setting, and its limits. */
export const SOUND_SETTINGS = {
  ms: { usual: 50, min: 10, max: 10_000 },
  hz: { usual: 1000, min: 20, max: 16_000 },
  ramp: { usual: 5, min: 1, max: 1000 },
} as const;

type SettingName = keyof typeof SOUND_SETTINGS;

const SETTINGS_OF = { pink: ['ms', 'ramp'], tone: ['ms', 'hz', 'ramp'], file: ['ramp'] } as const;
const OF_THE_OUTPUT = ['level', 'card', 'device', 'latency'];
/** A folder's name may look like a setting too, but is followed by a slash. */
const BEFORE_SETTING = new RegExp(`,(?=\\s*(?:(?:${OF_THE_OUTPUT.join('|')})\\s*=|[a-z]+\\s*=[^,/\\\\]*(?:,|$)))`, 'i');

interface SoundParts {
  readonly kind: keyof typeof SETTINGS_OF;
  /** Of a file, its path. */
  readonly address: string;
  readonly settings: readonly (readonly [name: string, value: string])[];
}

/** It checks nothing, and so also takes an output's own sound with all its settings. */
export function soundParts(sound: string): SoundParts {
  const [address, ...settings] = sound.split(BEFORE_SETTING).map((part) => part.trim());
  const word = address.toLowerCase() || 'pink';
  return {
    kind: word === 'pink' || word === 'tone' ? word : 'file',
    address,
    settings: settings.map((setting) => {
      const [name, ...value] = setting.split('=');
      return [name.trim().toLowerCase(), value.join('=').trim()];
    }),
  };
}

export function soundSetting({ settings }: SoundParts, name: SettingName): number {
  const given = settings.find(([other]) => other === name);
  return given ? Number(given[1] || NaN) : SOUND_SETTINGS[name].usual;
}

/** What is wrong with a protocol's sound, or null. No file is read. */
export function soundProblem(sound: string): string | null {
  const parts = soundParts(sound);
  const { kind, address, settings } = parts;
  if (/^sound:/i.test(address)) return 'leave out "sound:"';
  if (address === '' || (kind === 'file' && extname(address) === ''))
    return 'expected pink, tone, a .wav file, or a text file that lists .wav files';
  const known: readonly SettingName[] = SETTINGS_OF[kind];
  for (const [index, [given]] of settings.entries()) {
    const name = known.find((each) => each === given);
    if (OF_THE_OUTPUT.includes(given)) return `${given} is a setting of the night's sound output, not of the protocol`;
    if (!name) return `this sound has no setting "${given}", only ${known.join(', ')}`;
    if (settings.findIndex(([other]) => other === name) < index) return `${name} is given twice`;
    const { min, max } = SOUND_SETTINGS[name];
    const value = soundSetting(parts, name);
    if (!(value >= min && value <= max)) return `${name} must be a number from ${min} to ${max}`;
  }
  return null;
}

/** The same sound from another file. Pink noise and a tone have none, and stay as they are. */
export function withSoundFile(sound: string, path: string): string {
  const { kind, settings } = soundParts(sound);
  return kind === 'file' ? [path, ...settings.map((setting) => setting.join('='))].join(',') : sound;
}

/** The same sound with the whole path of its file, which was relative to `folder`. */
export function soundFrom(folder: string, sound: string): string {
  return withSoundFile(sound, resolve(folder, soundParts(sound).address.replaceAll('\\', '/')));
}
