/** What a page may put in a set-up. It can name ports and the lab's own sounds, but no other file and no library. */
import { existsSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { BOXES } from '../../device/stimulators/boxes.js';
import { LEVEL_DB, soundSettings } from '../../device/stimulators/sound/settings.js';
import { OutputSpec } from '../../device/stimulators/spec.js';
import { InputError } from '../core/errors.js';
import { namesIn } from '../trial/folder.js';
import { type AmplifierSetup, type Setup, isSound, namesFile, readSetup, soundAt } from './setup.js';

const PORT = /^(COM\d+|\/dev\/(tty[\w.-]+|cu\.[\w.-]+|rfcomm\d+|pts\/\d+|serial\/by-(id|path)\/\w[\w.:+@=#-]*))$/i;
/** BrainFlow's other parameters name files, or serve the boards that read them. */
const BOARD_PARAMS = ['mac_address', 'serial_number', 'ip_address', 'ip_port', 'ip_protocol', 'timeout'];
const BY_HAND = "Only setup.json, edited in the lab's folder, can name it.";

export const listSounds = (lab: string): string[] => namesIn(join(lab, 'sounds'), /^[^.].*\.(wav|txt)$/i);

/** A link to a port is one too, as udev and the emulators make them. */
function checkPort(port: string): void {
  if (PORT.test(port) || (process.platform !== 'win32' && existsSync(port) && PORT.test(realpathSync(port)))) return;
  throw new InputError(`Port "${port}"`, 'this is no serial port', 'Give one such as COM3 or /dev/ttyUSB0.');
}

function checkAmplifier(amplifier: AmplifierSetup, saved: AmplifierSetup | undefined): void {
  if (amplifier.source === 'sim') return;
  const before = saved?.source === amplifier.source ? saved : undefined;
  const { device, library, board, boardParams = {} } = amplifier;
  if (device !== undefined && device !== before?.device) checkPort(device);
  if (library !== undefined && library !== before?.library) {
    throw new InputError('Library', 'a page cannot name one', BY_HAND);
  }
  if (board !== undefined && board !== before?.board && !/^(-1|\d+)$/.test(board)) {
    throw new InputError(`Board "${board}"`, 'this is not the number of an amplifier', 'Choose one from the list.');
  }
  const other = Object.keys(boardParams).find((name) => !BOARD_PARAMS.includes(name));
  if (other !== undefined && !isDeepStrictEqual(boardParams, before?.boardParams)) {
    throw new InputError(`Board parameter "${other}"`, `a page can set only ${BOARD_PARAMS.join(', ')}`, BY_HAND);
  }
}

function checkOutput(lab: string, text: string): void {
  const spec = new OutputSpec(text);
  if (BOXES.has(spec.kind)) return checkPort(spec.address);
  if (spec.kind === 'udp') return;
  if (spec.kind === 'lsl') {
    if (spec.word('library') !== undefined) throw spec.error('a page cannot name a library', BY_HAND);
    return;
  }
  if (spec.kind !== 'sound') throw spec.error(`"${spec.kind}" is no kind of output`, 'Choose one from the list.');
  if (namesFile(spec) && !listSounds(lab).includes(spec.address)) {
    throw spec.error("this file is not in the lab's sounds folder", 'Copy it there, and choose it from the list.');
  }
  if (spec.word('level') !== undefined) {
    throw spec.error('the level is set with each sleeper, before the night', 'Leave it out here.');
  }
  soundSettings(new OutputSpec(soundAt(lab, text, LEVEL_DB.floor)));
}

/** What setup.json holds already may stay, since whoever wrote it there had the folder in hand. */
export function checkSetup(lab: string, bed: string, setup: Setup): Setup {
  const saved = readSetup(lab, bed);
  checkAmplifier(setup.amplifier, saved?.amplifier);
  for (const output of setup.outputs) if (!saved?.outputs.includes(output)) checkOutput(lab, output);
  if (setup.outputs.filter(isSound).length > 1) {
    throw new InputError('Outputs', 'there are two sounds, and a sleeper has one level', 'Keep one of them.');
  }
  return setup;
}
