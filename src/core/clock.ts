/** `hh:mm:ss`, for a time of day or a length. */
export function formatClock(seconds: number): string {
  const whole = Math.round(seconds);
  const parts = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60, whole % 60];
  return parts.map((part) => String(part).padStart(2, '0')).join(':');
}

/** What the lab's clock shows at a moment, to the second, held in the Date's UTC fields as `Recording.startTime` is. */
export function labClock(moment = new Date()): Date {
  return new Date(Math.round(moment.getTime() / 1000) * 1000 - moment.getTimezoneOffset() * 60_000);
}

export const dayOf = (iso: string): string => iso.slice(0, 10);

export const minuteOf = (iso: string): string => iso.slice(0, 16).replace('T', ' ');
