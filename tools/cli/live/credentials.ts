import { hash, randomBytes, timingSafeEqual } from 'node:crypto';

const TICKET_LIFETIME_MS = 60_000;

const createSecret = (): string => randomBytes(24).toString('base64url');

/** Compares digests, which have the same length, in constant time. */
function isEqualSecret(actual: string, expected: string): boolean {
  return timingSafeEqual(hash('sha256', actual, 'buffer'), hash('sha256', expected, 'buffer'));
}

/**
 * The token grants access for the whole run. Other users can list the arguments of the program that opens the browser,
 * so that program gets a ticket, which the tab exchanges for the token once.
 */
export class Credentials {
  readonly token: string = createSecret();
  #ticket: { secret: string; expiresAt: number } | undefined;

  isToken(text: string): boolean {
    return isEqualSecret(text, this.token);
  }

  issueTicket(): string {
    this.#ticket = { secret: createSecret(), expiresAt: Date.now() + TICKET_LIFETIME_MS };
    return this.#ticket.secret;
  }

  revokeTicket(): void {
    this.#ticket = undefined;
  }

  /** Returns whether `text` was the valid ticket. */
  redeemTicket(text: string): boolean {
    const ticket = this.#ticket;
    if (!ticket || Date.now() > ticket.expiresAt || !isEqualSecret(text, ticket.secret)) return false;
    this.revokeTicket();
    return true;
  }
}
