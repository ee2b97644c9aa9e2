import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { makeLab } from '../../src/trial/folder.js';
import { serveLab } from '../../src/lab/serve.js';
import type { SiteOptions } from '../../src/server/site.js';
import { scratch, start } from '../support/command.js';

/** Calls a lab's routes as its pages do. A refusal rejects with its status and reason. */
export function clientOf(url: string) {
  const call = async (path: string, init?: RequestInit) => {
    const address = new URL(path, url);
    new URL(url).searchParams.forEach((value, name) => address.searchParams.set(name, value));
    const response = await fetch(address, init);
    if (!response.ok) throw new Error(`${response.status} ${await response.text()}`);
    return response.json();
  };
  const headers = { 'Content-Type': 'application/json' };
  return {
    url,
    get: (route: string, id?: string) => call(`/api/${route}${id ? `?id=${encodeURIComponent(id)}` : ''}`),
    post: (route: string, body: object = {}) =>
      call(`/api/${route}`, { method: 'POST', headers, body: JSON.stringify(body) }),
  };
}

/** The processes of the nights that a lab has started. */
export function nightPids(folder: string): number[] {
  const running = join(folder, 'running');
  const files = existsSync(running) ? readdirSync(running).filter((name) => /^night-.*\.json$/.test(name)) : [];
  return files.map((name) => JSON.parse(readFileSync(join(running, name), 'utf8')).pid);
}

/** Nights outlive their lab by design, so a test has to end them itself. */
export function killNights(folder: string) {
  for (const pid of nightPids(folder)) {
    try {
      process.kill(pid, 'SIGKILL');
    } catch {
      // It has ended.
    }
  }
}

/** A lab served by the test's own process. */
export async function servedLab(path = scratch(), options: SiteOptions = {}) {
  const folder = makeLab(path);
  const server = await serveLab(folder, 0, { listen: { host: '127.0.0.1', port: 0 }, ...options });
  onTestFinished(() => server.close().finally(() => killNights(folder)));
  return { folder, viewUrl: server.viewUrl, ...clientOf(server.url) };
}

/** A lab served by the built command. */
export async function labCommand(folder: string, ...flags: string[]) {
  const command = start('lab', folder, '--listen', '127.0.0.1:0', ...flags);
  onTestFinished(() => {
    command.child.kill('SIGKILL');
    killNights(folder);
  });
  return { ...command, ...clientOf((await command.printed(/Lab: (\S+)\n/))[1]) };
}

export const STIM_AND_SHAM = {
  design: 'crossover',
  conditions: [
    { name: 'stim', protocol: 'cues.json', sham: false },
    { name: 'sham', protocol: 'cues.json', sham: true },
  ],
};

/** Gives the key. */
export async function allocated(lab: ReturnType<typeof clientOf>, subjects = 'P01, P02'): Promise<string> {
  await lab.post('protocols', { fields: { name: 'Cues' } });
  return (await lab.post('keeper/allocate', { ...STIM_AND_SHAM, subjects })).key;
}
