import type { Command } from 'commander';
import { ENDING_SIGNALS } from '../core/signals.js';
import { openBrowser } from '../lab/browser.js';
import { makeLab } from '../trial/folder.js';
import { onlyServer } from '../lab/only-server.js';
import { type ServerFlags, addServerFlags, serverOptions } from './server-flags.js';
import { say, warn } from './terminal.js';

interface Flags extends ServerFlags {
  readonly open?: boolean;
}

/** Its dashboards then have the port that monitor's usually has. */
const USUAL_PORT = 8149;

async function lab(path: string, flags: Flags): Promise<void> {
  const options = serverOptions(flags, "The lab's pages have a fault; any night goes on.");
  const folder = makeLab(path);
  const { url, viewUrl, close } = await onlyServer(folder, async () =>
    (await import('../lab/serve.js')).serveLab(folder, USUAL_PORT, options),
  );
  const ended = close && new Promise((resolve) => ENDING_SIGNALS.forEach((signal) => process.once(signal, resolve)));
  say(close ? `Folder: ${folder}` : `${folder} is being served already.`);
  if (!close && (flags.listen ?? flags.controlToken ?? flags.viewToken) !== undefined) {
    warn('it keeps its own address and tokens. To change them, close it first.');
  }
  say(`Lab: ${url}`);
  say(`To watch only: ${viewUrl}`);
  if (close) say('Ctrl-C, or closing this window, closes the pages. A night that is running goes on.');
  if (flags.open && !(await openBrowser(url))) warn('no browser could be opened. Type the address into one.');
  await ended;
  await close?.();
}

export function define(command: Command): void {
  command
    .description(
      "Serves a lab's pages, from which a whole trial is run: the set-up, the allocation, each night and its morning, scoring and unblinding. See docs/guides/technician.md.",
    )
    .argument('<folder>', "the lab's folder, which is made if it is new")
    .option('--open', 'show the pages in the default browser');
  addServerFlags(command, { name: "the lab's pages", usualPort: USUAL_PORT, control: 'run the lab' })
    .addHelpText(
      'after',
      '\nExamples:\n  sigmaloop lab my-trial --open\n  sigmaloop lab my-trial --listen 0.0.0.0:8149',
    )
    .action(lab);
}
