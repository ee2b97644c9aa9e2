import { relative, resolve } from 'node:path';
import { claimNewFolder } from '../archive/claim.js';
import { Home } from '../archive/home.js';
import { revealAbout } from '../archive/sealed.js';
import { InputError } from '../core/errors.js';
import { hashFiles } from '../core/hash.js';
import { optionName } from '../core/option-name.js';
import { READING_VERSION } from '../core/recording.js';
import { refuseIfConcealed } from '../input/concealment.js';
import { type Input, sizeOfFiles } from '../input/open.js';
import { blindingOf, show } from './blinding.js';
import { loopSource } from './loop-source.js';
import type { NightOptions } from './options.js';
import { type NightSource, assemble, describeNight } from './parts.js';
import { ReplaySession } from './replay-session.js';

export async function createReplay({ recording, archive, origin }: Input, given: NightOptions): Promise<ReplaySession> {
  const { out, outputs = [], arm = true, speed = 1, interactive = false } = given;
  // With its own protocol, a concealed night stays concealed. With another, even the number of triggers would tell.
  const sealed = archive?.concealed && given.protocol === undefined ? revealAbout(archive) : null;
  if (!sealed) {
    const remedy =
      'Replay the folder that was recorded, with no protocol, target or seed, or wait for the open copy that `sigmaloop unblind` makes.';
    refuseIfConcealed(recording, (archive ?? recording).path, 'a replay with any protocol but its own', remedy);
  }
  if (sealed && outputs.length > 0) {
    const problem = 'what the outputs were sent would tell the condition of this concealed night';
    throw new InputError(optionName('outputs', '--output'), problem, 'Replay it without them.');
  }
  const options = sealed ? { ...given, protocol: sealed.about.protocol, concealed: sealed.about.concealed } : given;
  const { source, montage, fallbacks, warnings } = loopSource(recording, options);
  const replayed: NightSource = {
    mode: 'replay',
    stream: source.info,
    montage,
    fallbacks,
    startTime: recording.startTime,
    durationSeconds: source.sampleCount / source.info.rateHz,
    input: {
      path: resolve(origin.path),
      relativePath: relative(out, origin.path).replaceAll('\\', '/'),
      options: { readingVersion: READING_VERSION, ...origin.options },
      bytes: sizeOfFiles(recording.files),
      sha256: await hashFiles(recording.files),
    },
  };
  const night = describeNight(replayed, options, sealed?.model);
  const blinded = archive?.about.protocol.blinded === true || night.about.protocol.blinded;
  const blinding = blindingOf({ concealed: night.about.concealed, protocol: { blinded } });
  const shown = archive?.events.filter((event) => event.trigger);
  const parts = assemble(night, {
    stream: source.info,
    home: new Home(out, claimNewFolder(out)),
    eeg: null,
    outputs,
    arm,
    originalTriggers: shown?.map((event, index) => show(event, index, false, blinding)),
    warnings,
  });
  return new ReplaySession(parts, source, speed, interactive);
}
