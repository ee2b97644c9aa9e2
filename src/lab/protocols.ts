/** The protocols in a lab's folder. A page names one by its file, and can name no other file. */
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError, messageOf } from '../core/errors.js';
import { parseJson } from '../formats/json.js';
import { readText } from '../formats/text.js';
import { parseProtocol, readProtocol } from '../protocol/read.js';
import type { Protocol } from '../protocol/schema.js';
import { soundParts } from '../protocol/sound.js';
import { listSounds } from './check-setup.js';
import { namesIn, writeStored } from '../trial/folder.js';

export interface ListedProtocol {
  readonly file: string;
  /** As it is written, without its defaults. */
  readonly fields: Readonly<Record<string, unknown>>;
  readonly name: string;
  /** Why it cannot be used. */
  readonly problem: string | null;
}

const filesIn = (lab: string, folder: string): string[] => namesIn(join(lab, folder), /^[^.].*\.json$/i);

/** The models, as a protocol names them. */
export const listModels = (lab: string): string[] => filesIn(lab, 'models').map((name) => `../models/${name}`);

export function protocolPath(lab: string, file: string): string {
  if (filesIn(lab, 'protocols').includes(file)) return join(lab, 'protocols', file);
  throw new InputError(`Protocol ${file}`, "it is not in the lab's protocols folder", 'Choose one from the list.');
}

function refuseOtherFiles(lab: string, { name, model, sound }: Protocol): void {
  const place = (path: string): string => resolve(lab, 'protocols', path);
  const refuse = (what: string, path: string, remedy: string): never => {
    throw new InputError(`Protocol ${name}`, `its ${what}, ${path}, is not in the lab's ${what}s folder`, remedy);
  };
  if (model !== undefined && !listModels(lab).map(place).includes(place(model)))
    refuse('model', model, 'Copy it there, and choose it from the list.');
  const { kind, address } = soundParts(sound ?? '');
  if (kind === 'file' && !listSounds(lab).some((own) => resolve(lab, 'sounds', own) === place(address)))
    refuse('sound', address, 'Copy it there, and name it as in ../sounds/control.wav.');
}

export function readLabProtocol(lab: string, file: string): Protocol {
  const protocol = readProtocol(protocolPath(lab, file));
  refuseOtherFiles(lab, protocol);
  return protocol;
}

export function listProtocols(lab: string): ListedProtocol[] {
  return filesIn(lab, 'protocols').map((file) => {
    try {
      const { name } = readLabProtocol(lab, file);
      const fields = parseJson(readText(protocolPath(lab, file)), file) as ListedProtocol['fields'];
      return { file, name, fields, problem: null };
    } catch (error) {
      return { file, name: file, fields: {}, problem: messageOf(error) };
    }
  });
}

export type ProtocolChoice = Pick<ListedProtocol, 'file' | 'name'>;

export function usableProtocols(lab: string): ProtocolChoice[] {
  return listProtocols(lab).flatMap(({ file, name, problem }) => (problem ? [] : { file, name }));
}

/** Windows keeps names such as `con` and `com1` for devices. */
function freeFileFor(lab: string, name: string): string {
  const words = name
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .match(/[a-z\d]+/g) ?? ['protocol'];
  const stem = words
    .join('-')
    .slice(0, 60)
    .replace(/^(con|prn|aux|nul|com\d|lpt\d)$/, '$1-protocol');
  let file = `${stem}.json`;
  for (let copy = 2; existsSync(join(lab, 'protocols', file)); copy++) file = `${stem}-${copy}.json`;
  return file;
}

/** Writes over `file`, or else makes a file named after the protocol. Gives the file. */
export function saveProtocol(lab: string, fields: object, file?: string): string {
  const protocol = parseProtocol(fields, 'The protocol');
  refuseOtherFiles(lab, protocol);
  if (listProtocols(lab).some((other) => other.file !== file && other.name === protocol.name)) {
    throw new InputError(`Protocol ${protocol.name}`, 'another protocol has this name', 'Give this one its own.');
  }
  const chosen = file ?? freeFileFor(lab, protocol.name);
  writeStored(file === undefined ? join(lab, 'protocols', chosen) : protocolPath(lab, file), fields);
  return chosen;
}
