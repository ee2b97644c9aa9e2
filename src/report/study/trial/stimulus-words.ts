/** An output in words. A setting that the text does not name is not told, since its default may have changed since. */
import { BOXES } from '../../../../device/stimulators/boxes.js';
import { OutputSpec } from '../../../../device/stimulators/spec.js';
import { InputError } from '../../../core/errors.js';
import { listed } from '../../../core/wording.js';

/** Words for those of these settings that are given. */
function told(spec: OutputSpec, ways: Record<string, (value: string) => string>): string[] {
  return Object.entries(ways).flatMap(([name, words]) => {
    const value = spec.word(name);
    return value === undefined ? [] : words(value);
  });
}

function soundOf(spec: OutputSpec): string {
  const sizes = told(spec, { hz: (hz) => ` at ${hz} Hz`, ms: (ms) => ` lasting ${ms} ms` });
  const fades = told(spec, { ramp: (ms) => ` with fades of ${ms} ms` });
  const name = spec.address.split(/[\\/]/).at(-1) ?? '';
  const what = /^(pink)?$/i.test(name)
    ? 'a burst of pink noise'
    : /^tone$/i.test(name)
      ? 'a sine tone'
      : /\.wav$/i.test(name)
        ? `the sound file ${name}`
        : `the next sound of the list ${name}`;
  return [what, ...sizes, ...fades].join('');
}

function codeOf(spec: OutputSpec): string {
  const codes = (value: string): string => listed(value.split('/'));
  const details = told(spec, {
    stim: (value) => `${codes(value)} for a stimulus`,
    sham: (value) => `${codes(value)} for a sham`,
    pulse: (ms) => `held for ${ms} ms`,
  });
  return `a code sent to a trigger box${details.length > 0 ? ` (${details.join('; ')})` : ''}`;
}

const MESSAGES = new Map([
  ['udp', 'a message sent to another program by UDP'],
  ['lsl', 'a marker sent to another program by Lab Streaming Layer'],
  ['ws', "a message sent to another program over sigmaloop's socket"],
]);

/** What cannot be put in words is quoted. */
export function outputInWords(text: string): string {
  const quoted = `the output "${text}"`;
  try {
    const spec = new OutputSpec(text);
    if (spec.kind === 'sound') return soundOf(spec);
    return BOXES.has(spec.kind) ? codeOf(spec) : (MESSAGES.get(spec.kind) ?? quoted);
  } catch (error) {
    if (error instanceof InputError) return quoted;
    throw error;
  }
}
