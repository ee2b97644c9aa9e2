/** A recording with something changed, whatever its format. */
import type { Recording } from '../core/recording.js';

type Changes = { readonly [Field in keyof Recording]?: () => Recording[Field] };

const FIELDS = [
  ...([
    'path',
    'format',
    'files',
    'sidecars',
    'startTime',
    'startUnixSeconds',
    'durationSeconds',
    'channels',
    'annotations',
  ] as const),
  ...(['gaps', 'pauses', 'joints', 'badStretches', 'identity', 'concealed', 'warnings', 'choices'] as const),
];

/** Each field is worked out when it is first asked for, because an EDF's annotations cost a pass over the file. */
export function amended(recording: Recording, changes: Changes): Recording {
  const result = { read: changes.read?.() ?? recording.read.bind(recording), close: () => recording.close() };
  for (const field of FIELDS) {
    let known: { value: unknown } | undefined;
    const get = (): unknown => (known ??= { value: changes[field] ? changes[field]() : recording[field] }).value;
    Object.defineProperty(result, field, { get, enumerable: true });
  }
  return result as Recording;
}
