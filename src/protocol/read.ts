import { dirname, resolve } from 'node:path';
import { parseJson, refuseNewerFormat, validate } from '../formats/json.js';
import { readText } from '../formats/text.js';
import { type Protocol, protocolSchema } from './schema.js';
import { soundFrom } from './sound.js';

/** Checks a protocol and fills in its defaults. Errors name it as `subject`. */
export function parseProtocol(json: unknown, subject = 'protocol'): Protocol {
  refuseNewerFormat(json, 1, subject);
  return validate(protocolSchema, json, subject, 'Mend it; docs/protocols.md lists every field.');
}

/** Reads a protocol file. The paths of its `model` and its `sound` are made absolute. */
export function readProtocol(path: string): Protocol {
  const protocol = parseProtocol(parseJson(readText(path), path), path);
  const { model, sound } = protocol;
  return {
    ...protocol,
    ...(model !== undefined && { model: resolve(dirname(path), model.replaceAll('\\', '/')) }),
    ...(sound !== undefined && { sound: soundFrom(dirname(path), sound) }),
  };
}
