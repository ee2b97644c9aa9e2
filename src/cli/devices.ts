import { type Command, Option } from 'commander';
import type { Survey } from '../../device/survey.js';
import type { EmulatedKind } from '../../sim/emulators/create.js';
import { InputError } from '../core/errors.js';
import { BUILD } from '../core/package.js';
import { ENDING_SIGNALS } from '../core/signals.js';
import { columns, print, say } from './terminal.js';
import { oneOf, repeated } from './values.js';

interface Flags {
  readonly library?: string;
  readonly streams?: boolean;
  readonly emulate?: EmulatedKind;
  readonly play?: string;
  readonly sendCodes?: string[];
}

const missing = (name: string, { problem, remedy, subject }: InputError): string =>
  `${name}: ${subject === name ? 'not found' : `${subject}: ${problem}`}\n  ${remedy}`;

function describePorts(ports: Survey['ports']): string {
  if (ports.length === 0) {
    return 'Serial ports: none found\n  Plug the device in. Windows may need the driver of its USB chip, such as FTDI or CH340.';
  }
  const rows = ports.map(({ path, maker = '', usbId = '', note }) => [path, maker, usbId, note]);
  return `Serial ports, for --device:\n${columns(rows, '  ')}`;
}

function describeBrainFlow(found: Survey['brainflow']): string {
  if (found instanceof InputError) return missing('BrainFlow', found);
  const rows = found.boards.map(({ id, name, eeg_channels: eeg, sampling_rate: rateHz }) => [
    String(id),
    name,
    eeg ? `${eeg.length} EEG channels at ${rateHz} Hz` : '',
  ]);
  return `BrainFlow ${found.version}: ${found.path}\n  Its boards, for --board:\n${columns(rows, '  ')}`;
}

function describeLsl(found: Survey['lsl']): string {
  if (found instanceof InputError) return missing('Lab Streaming Layer', found);
  const title = `Lab Streaming Layer ${found.version}: ${found.path}`;
  if (!found.streams) return `${title}\n  Add --streams to ask the local network for EEG streams.`;
  if (found.streams.length === 0) {
    return `${title}\n  No EEG stream answered. Start the amplifier's LSL program, and let it through the firewall.`;
  }
  const rows = found.streams.map(({ name, sourceId, host, channelCount, rateHz }) => [
    name,
    sourceId,
    `on ${host}`,
    `${channelCount} channels at ${rateHz} Hz`,
  ]);
  return `${title}\n  EEG streams and their source ids, for --stream:\n${columns(rows, '  ')}`;
}

function describeSound(cards: Survey['soundCards']): string {
  if (cards instanceof InputError) return `Sound: ${cards.problem}\n  ${cards.remedy}`;
  const title = 'Sound: node-web-audio-api is installed, and loads';
  if (cards.length === 0) return `${title}\n  There is no sound card. Plug one in.`;
  const rows = cards.map(({ name, identity, isDefault }) => [
    name,
    `card=${identity}`,
    isDefault ? "the system's choice" : '',
  ]);
  return `${title}\n  Its cards, for --output sound and --alarm-card:\n${columns(rows, '  ')}`;
}

async function sendCodesTo(outputs: readonly string[], lslLibrary?: string): Promise<void> {
  const { sendEachCode } = await import('../../device/stimulators/each-code.js');
  // Unlike a signal's own way of ending, an exit lowers the trigger lines.
  for (const signal of ENDING_SIGNALS) process.once(signal, () => process.exit(1));
  for (const output of outputs) {
    say(`Sending each code of ${output} once. Nobody may be attached.`);
    const sent = await sendEachCode(output, { lslLibrary, onWait: say });
    const rows = sent.map(({ what, code }) => [what, code]);
    print(`Sent to ${output}, in this order:\n${columns(rows, '  ')}`);
  }
}

async function run({ emulate, play, sendCodes, ...flags }: Flags): Promise<void> {
  if (emulate) return (await import('./emulate.js')).emulate(emulate, play);
  if (play !== undefined) throw new InputError('--play', 'there is no emulator to play it', 'Add --emulate cyton.');
  if (sendCodes) return sendCodesTo(sendCodes, flags.library);
  const { ports, brainflow, lsl, soundCards } = await (await import('../../device/survey.js')).surveyDevices(flags);
  print(
    [
      describePorts(ports),
      describeBrainFlow(brainflow),
      describeLsl(lsl),
      describeSound(soundCards),
      `This is sigmaloop ${BUILD}.`,
    ].join('\n\n'),
  );
}

export function define(command: Command): void {
  const emulate = new Option('--emulate <source>', 'be a cyton, cyton-daisy, p2 or lines device, to rehearse a night');
  const sendCodes = new Option(
    '--send-codes <output>',
    'send each code or message of an output once, to check them on the recorder; repeatable',
  );
  command
    .description(
      'List the serial ports, sound cards, boards and libraries found, and what to do about those that are not.',
    )
    .option('--library <path>', "BrainFlow's or LSL's library, or its folder")
    .option('--streams', 'also ask the local network for LSL streams of EEG')
    .addOption(emulate.argParser(oneOf(['cyton', 'cyton-daisy', 'p2', 'lines'])).conflicts(['library', 'streams']))
    .option('--play <recording>', 'what the emulator sends (default: simulated sleep)')
    .addOption(sendCodes.argParser(repeated).conflicts(['emulate', 'streams']))
    .addHelpText(
      'after',
      '\nExamples:\n  sigmaloop devices\n  sigmaloop devices --emulate cyton\n  sigmaloop devices --send-codes serial:COM4,stim=11,sham=12\n\nSee docs/devices.md.',
    )
    .action(run);
}
