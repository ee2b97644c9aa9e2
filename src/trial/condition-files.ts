/** The lab keeps a copy of each model and sound that a condition names, so that the trial does not change with them. */
import { hash } from 'node:crypto';
import { basename, dirname, isAbsolute, relative, resolve } from 'node:path';
import { soundFilesOf } from '../../device/stimulators/sound/settings.js';
import { InputError } from '../core/errors.js';
import { readSmallFile } from '../formats/text.js';
import { readModel } from '../live/model.js';
import type { Protocol } from '../protocol/schema.js';
import { soundFrom, withSoundFile } from '../protocol/sound.js';

/** By their paths from the lab's folder. */
export type Copies = Map<string, string | Buffer>;

const nameFor = (content: string): string => hash('sha256', content).slice(0, 16);

function copyModel(path: string, copies: Copies): string {
  const text = JSON.stringify(readModel(path));
  const copy = `allocation-models/${nameFor(text)}.json`;
  copies.set(copy, text);
  return copy;
}

function copySound(sound: string, copies: Copies): string {
  const paths = soundFilesOf(sound);
  if (paths.length === 0) return sound;
  const files = paths.map((path) => {
    const name = relative(dirname(paths[0]), path).replaceAll('\\', '/');
    if (name.startsWith('../') || isAbsolute(name))
      throw new InputError(
        path,
        `it lies outside the folder of its list, ${paths[0]}`,
        'Move it there, so that the lab can keep a copy.',
      );
    return { name, bytes: readSmallFile(path) };
  });
  const folder = `allocation-sounds/${nameFor(files.map(({ name, bytes }) => name + hash('sha256', bytes)).join())}`;
  for (const { name, bytes } of files) copies.set(`${folder}/${name}`, bytes);
  return withSoundFile(sound, `${folder}/${basename(paths[0])}`);
}

/** The protocol as it names the copies, which are added to `copies`. */
export function withCopies(protocol: Protocol, copies: Copies): Protocol {
  const { model, sound } = protocol;
  return {
    ...protocol,
    ...(model !== undefined && { model: copyModel(model, copies) }),
    ...(sound !== undefined && { sound: copySound(sound, copies) }),
  };
}

export function withFilesFrom(lab: string, protocol: Protocol): Protocol {
  const { model, sound } = protocol;
  return {
    ...protocol,
    ...(model !== undefined && { model: resolve(lab, model) }),
    ...(sound !== undefined && { sound: soundFrom(resolve(lab), sound) }),
  };
}

/** Every condition is checked before every visit, since a refusal that only one of them met would tell which it is. */
export function checkConditionsCanRun(lab: string, protocols: readonly Protocol[], canPlay: boolean): void {
  for (const { model, sound } of protocols.map((protocol) => withFilesFrom(lab, protocol))) {
    if (model !== undefined) readModel(model);
    if (sound === undefined) continue;
    if (!canPlay)
      throw new InputError(
        'Outputs',
        'a condition of this trial has a sound of its own, and none plays sound',
        "Add a sound to the bed's set-up.",
      );
    for (const path of soundFilesOf(sound)) readSmallFile(path);
  }
}
