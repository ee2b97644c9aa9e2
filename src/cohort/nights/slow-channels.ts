/** A night that lacks one of a study's slow channels is analysed without it. */
import type { NightAnalysis, SlowChannel } from '../../analysis/result.js';
import { slowRequest } from '../../analysis/slow-channels/request.js';
import { InputError } from '../../core/errors.js';
import { optionName } from '../../core/option-name.js';
import { listed } from '../../core/wording.js';
import { distinct } from '../known.js';
import { nightTitle } from '../study/title.js';
import { type SurveyedNight, hasChannel } from './survey.js';

function has({ labels = [] }: SurveyedNight, name: string): boolean {
  return hasChannel(
    labels.map((label) => ({ label })),
    name,
  );
}

export const slowChannelsIn = (night: SurveyedNight, asked: readonly string[] = []): string[] =>
  asked.filter((text) => has(night, slowRequest(text).name));

/** Refuses a name that no night has, which is likely misspelt. */
export function slowChannelWarnings(nights: readonly SurveyedNight[], asked: readonly string[] = []): string[] {
  return distinct(asked.map((text) => slowRequest(text).name)).flatMap((name) => {
    const lacking = nights.filter((night) => !has(night, name));
    if (lacking.length === nights.length) {
      const option = optionName('slowChannels', '--slow-channels');
      throw new InputError(option, `no night has ${name}`, "`sigmaloop info` lists a recording's channels.");
    }
    const titles = listed(lacking.map(nightTitle), 6);
    return lacking.length > 0
      ? `The slow channel ${name} is missing from ${titles}, so its measures are n/a there.`
      : [];
  });
}

function absent(text: string): SlowChannel {
  const { name, trait } = slowRequest(text);
  return { signal: name, trait, unit: '', missing: 'it was not recorded', values: new Float32Array(0), channels: [] };
}

/** A study's measures go by their place in its own list, so those that follow a missing channel must not move up. */
export function inStudyPlaces(night: NightAnalysis, asked: readonly string[] = []): NightAnalysis {
  const { slowChannels: analysed = [] } = night.settings;
  const slowChannels = asked.map((text) => night.slowChannels?.[analysed.indexOf(text)] ?? absent(text));
  return { ...night, slowChannels };
}
