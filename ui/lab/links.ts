/** Addresses within the lab's pages, and out to a dashboard or a viewer. */
import { api } from './api.js';

export const nightLink = (id: string): string => `#/night/${encodeURIComponent(id)}`;

/** They are served by the same computer, which a tablet may know by another name, and they link back here. */
export function neighbourLink(url: string): string {
  const address = Object.assign(new URL(url), { hostname: location.hostname });
  address.searchParams.set('lab', location.href);
  return address.href;
}

export async function openViewer(id: string, blind: boolean): Promise<void> {
  const { url } = await api.post('/api/night/review', { id, blind });
  location.assign(neighbourLink(url));
}
