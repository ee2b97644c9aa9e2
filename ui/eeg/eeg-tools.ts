import { html, type TemplateResult } from 'lit';
import { customElement } from 'lit/decorators.js';
import { menu, option } from '../common/menu.js';
import { View } from '../view.js';
import { ascending } from './choices.js';
import { eegMenus } from './menus.js';
import { Montages } from './montage.js';

@customElement('eeg-tools')
export class EegTools extends View {
  protected readonly watches = ['settings'] as const;

  protected override render(): TemplateResult {
    const { night, preferences, settings } = this.store;
    const gain = menu({
      label: 'Gain, in microvolts a row',
      values: ascending(preferences.choices.rowUv),
      chosen: settings.rowUv,
      nameOf: (uv) => `${uv} µV`,
      choose: (uv) => preferences.choose('rowUv', uv),
    });
    return html`${eegMenus(preferences, new Montages(night.info.channels), night.info.rateHz, gain)}
    ${option('Pages', settings.pages, () => preferences.choose('pages', !settings.pages))}`;
  }
}
