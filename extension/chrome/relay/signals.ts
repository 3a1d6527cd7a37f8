// The messages that a content script and a panel exchange before a port connects them.

/** From the panel. Frames that have a cache announce themselves, and the top frame replies with its id. */
export const DISCOVERY_REQUEST = 'discovery-request';

/** Sent by a frame that has a cache, to request a port. */
export interface Announcement {
  type: 'announcement';
  id: string;
  url: string;
  top: boolean;
}

/** The global that holds a document's id in the content script's world, which the page cannot see. */
export const DOCUMENT_ID_NAME = 'lruLensDocumentId';
