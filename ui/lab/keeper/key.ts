/** The key: handed over once as a download, and read again from the keeper's file. */
import { html, type TemplateResult } from 'lit';
import { api } from '../api.js';
import type { Actions } from '../actions.js';
import { bytesOf, card, field } from '../parts.js';

/** A key is some 200 bytes. */
const MAX_KEY_BYTES = 65_536;

/** From the allocation until the keeper has shown a saved copy, this is the only one. */
let newKey: string | null = null;

window.addEventListener('beforeunload', (event) => newKey !== null && event.preventDefault());

export function holdKey(key: string): void {
  newKey = key;
}

export const isKeyHeld = (): boolean => newKey !== null;

export const keyIn = (form: HTMLFormElement): Promise<string> =>
  bytesOf(new FormData(form).get('key') as File, MAX_KEY_BYTES, 'Choose the key that was saved at allocation.');

export const keyField = (label: string): TemplateResult =>
  field(label, html`<input type="file" name="key" required />`);

export function keyHandover(studyId: string, actions: Actions): TemplateResult {
  const download = (): void => {
    const href = URL.createObjectURL(new Blob([newKey ?? ''], { type: 'text/plain' }));
    Object.assign(document.createElement('a'), { href, download: `sigmaloop-key-${studyId}.txt` }).click();
  };
  const check = actions.submit('key', 'Checking…', async (_, form) => {
    await api.post('/api/keeper/check-key', { key: await keyIn(form) });
    newKey = null;
    return 'The key fits. Take it with you, and delete it from this computer.';
  });
  return card(
    'Take the key',
    "The schedule is drawn. Its key is not in the lab's folder, and once this page is closed nobody can give it to you again.",
    html`<ol class="numbered">
        <li>
          <p>Save it away from the lab and its scorers, such as on a memory stick, and make a second copy.</p>
          <div class="row"><button class="primary" @click=${download}>Download the key</button></div>
        </li>
        <li>
          <p>Show that your copy works.</p>
          <form class="row" @submit=${check}>${keyField('Your saved key')}<button>Check the key</button></form>
        </li>
      </ol>
      ${actions.notice('key')}`,
  );
}
