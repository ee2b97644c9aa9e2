import { html, type TemplateResult } from 'lit';
import { menu, option } from '../common/menu.js';
import { EEG_CHOICES, ascending, type EegPreferences, type EegSettings } from './choices.js';
import { GROUP_SIZE, type Montages } from './montage.js';

const MONTAGE_NAMES: Record<EegSettings['montage'], string> = {
  recorded: 'As recorded',
  scoring: 'Opposite mastoid',
  average: 'Average',
  mastoids: 'Mastoids',
  bipolar: 'Bipolar',
};

/** The menus above the EEG. @param gain The page's own menu of scales. */
export function eegMenus(
  preferences: EegPreferences,
  montages: Montages,
  rateHz: number,
  gain: unknown,
): TemplateResult {
  const { chosen } = preferences;
  const { channelCount } = montages;
  const choice = <Name extends keyof EegSettings>(
    name: Name,
    label: string,
    values: readonly EegSettings[Name][],
    nameOf: (value: EegSettings[Name]) => string,
  ): unknown => menu({ label, values, nameOf, chosen: chosen[name], choose: (to) => preferences.choose(name, to) });
  const groups = EEG_CHOICES.channels.filter(
    (group) => group === 'key' || (montages.hasKeyChoice && group * GROUP_SIZE < channelCount),
  );
  const groupName = (group: EegSettings['channels']): string => {
    if (group === 'key') return 'Key channels';
    if (channelCount <= GROUP_SIZE) return `All ${channelCount} channels`;
    return `Channels ${group * GROUP_SIZE + 1}–${Math.min(channelCount, (group + 1) * GROUP_SIZE)}`;
  };
  const notches = EEG_CHOICES.notchHz.filter((hz) => hz < rateHz / 2);
  return html`
    ${choice('channels', 'Channels', groups, groupName)}
    ${choice('montage', 'Montage', montages.available, (montage) => MONTAGE_NAMES[montage])} ${gain}
    ${choice('windowSeconds', 'Time base', ascending(EEG_CHOICES.windowSeconds), (seconds) => `${seconds} s`)}
    ${choice('highPassHz', 'High-pass filter', ascending(EEG_CHOICES.highPassHz), (hz) => `HP ${hz} Hz`)}
    ${choice('lowPassHz', 'Low-pass filter', ascending(EEG_CHOICES.lowPassHz), (hz) => (hz ? `LP ${hz} Hz` : 'LP off'))}
    ${choice('notchHz', 'Notch filter', notches, (hz) => (hz ? `Notch ${hz}` : 'No notch'))}
    ${option('Negative up', chosen.negativeUp, () => preferences.choose('negativeUp', !chosen.negativeUp))}
  `;
}
