/** A lab's beds. Each has a set-up of its own, and all are on one computer. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { cardChoiceOf } from '../../device/stimulators/sound/settings.js';
import { OutputSpec } from '../../device/stimulators/spec.js';
import { InputError } from '../core/errors.js';
import { listed } from '../core/wording.js';
import { namesIn } from '../trial/folder.js';
import { FIRST_BED } from '../trial/ledger/state.js';
import { checkName, sameSubject } from '../trial/subjects.js';
import { portsOf } from './ports.js';
import { type Setup, isAudible, readSetup, setupFile, soundOf } from './setup.js';

const MAX_BEDS = 16;

export function listBeds(lab: string): string[] {
  // A sync tool's conflict copy has a space or a second dot in its name, and is no bed.
  const others = namesIn(join(lab, 'beds'), /^(?!.*conflict)[^. ][^ ]*\.json$/).map((file) =>
    file.slice(0, -'.json'.length),
  );
  return [
    ...(existsSync(setupFile(lab, FIRST_BED)) ? [FIRST_BED] : []),
    ...others.filter((name) => name !== FIRST_BED),
  ];
}

/** A lab with one bed needs no name, and one with no set-up has its first bed all the same. */
export function chooseBed(lab: string, name?: string | null): string {
  const saved = listBeds(lab);
  const beds = saved.length > 0 ? saved : [FIRST_BED];
  const bed =
    typeof name === 'string' ? beds.find((known) => sameSubject(known, name.trim())) : beds.length === 1 && beds[0];
  if (bed) return bed;
  const problem = typeof name === 'string' ? `it has no bed "${name.slice(0, 60)}"` : 'it has several beds';
  throw new InputError(lab, problem, `Choose ${beds.join(' or ')}, with --bed or on the night's checklist.`);
}

/** For the set-up page, which may name a bed that is not saved yet. With no name it is the first. */
export function bedToSetUp(lab: string, name?: string): string {
  const beds = listBeds(lab);
  if (name === undefined) return beds.at(0) ?? FIRST_BED;
  const known = [...beds, FIRST_BED].find((bed) => sameSubject(bed, name));
  if (known !== undefined) return known;
  checkName(name, 'bed', 'room-2');
  if (beds.length >= MAX_BEDS)
    throw new InputError('Beds', `there are ${beds.length}`, `A lab takes up to ${MAX_BEDS}.`);
  return name;
}

const cardOf = (setup: Setup): string | undefined => cardChoiceOf(new OutputSpec(soundOf(setup) ?? 'sound')).card;

/** What only one bed can have, in words. */
function equipmentOf(setup: Setup): string[] {
  const { amplifier, outputs } = setup;
  const specs = outputs.map((output) => new OutputSpec(output)).filter(({ kind }) => kind === 'udp' || kind === 'lsl');
  return [
    ...portsOf(setup).map((port) => `the port ${port.replace(/^com/i, 'COM')}`),
    ...(amplifier.source === 'lsl' ? [`the stream ${amplifier.stream ?? 'that is found first'}`] : []),
    ...specs.map(({ kind, address }) => `the output ${kind}${address && `:${address}`}`),
    ...(isAudible(setup) ? [`the sound card ${cardOf(setup)}`] : []),
  ];
}

/**
 * What could bring one bed's EEG, stimuli or alarms to the sleeper of another, with its remedy; null if nothing could.
 *
 * @param draft A set-up that stands in for a bed's saved one.
 */
export function clashOfBeds(lab: string, draft?: readonly [bed: string, setup: Setup]): string | null {
  const saved = listBeds(lab).map((bed) => [bed, readSetup(lab, bed)] as const);
  const beds = [...new Map([...saved, ...(draft ? [draft] : [])])].filter(
    (pair): pair is [string, Setup] => pair[1] !== null,
  );
  if (beds.length < 2) return null;
  const audible = beds.filter(([, setup]) => isAudible(setup));
  const unnamed = audible.find(([, setup]) => cardOf(setup) === undefined);
  if (unnamed)
    return `With several beds each sound needs a card of its own. Choose one for bed ${unnamed[0]} on the Set-up page.`;
  for (const thing of beds.flatMap(([, setup]) => equipmentOf(setup))) {
    const users = beds.flatMap(([bed, setup]) => (equipmentOf(setup).includes(thing) ? bed : []));
    if (users.length > 1) return `The beds ${listed(users)} both have ${thing}. Give each its own on the Set-up page.`;
  }
  const sleepers = audible.map(([, setup]) => cardOf(setup));
  const loud =
    audible.length > 0 && beds.find(([, { alarmCard }]) => alarmCard === undefined || sleepers.includes(alarmCard));
  return loud
    ? `The alarms of bed ${loud[0]} could reach a sleeper. On the Set-up page, give them a sound card that plays no bed's stimulus.`
    : null;
}
