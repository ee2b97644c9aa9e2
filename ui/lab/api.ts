/** The lab's routes, as its pages call them. */
import type { LabRoutes } from '../../src/lab/serve.js';
import { apiOf } from '../common/api.js';
import { keep, recall } from '../common/preferences.js';

const NAME_KEY = 'sigmaloop.lab.name';

/** Whoever is at this browser, as they have typed it. Empty if they have not. */
export function deskName(): string {
  const name = recall(NAME_KEY);
  return typeof name === 'string' ? name : '';
}

export const setDeskName = (name: string): void => keep(NAME_KEY, name.trim());

/** What is posted bears that name in the ledger, unless it has one of its own. */
export const api = apiOf<LabRoutes>(() => ({ by: deskName() || undefined }));
