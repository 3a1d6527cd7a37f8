// To answer `getResources`, DevTools parses a source map's URL several times for each of its sources. With a bundle's
// map in a `data:` URL, that blocks DevTools for tens of seconds. `onResourceAdded` has no such cost.

export interface Resource extends chrome.devtools.inspectedWindow.Resource {
  /** It starts with `sm-` if the resource came from a source map. */
  type: string;
  attachSourceMapURL(url: string): Promise<void>;
}

type ResourceApi = Pick<typeof chrome.devtools.inspectedWindow, 'getResources' | 'onResourceAdded'>;

/** The files that DevTools has listed for a page, oldest first. It includes those of frames that were since removed. */
export class ResourceList {
  readonly #api: ResourceApi;
  readonly #subscribedAt = Date.now();
  readonly #entries = new Map<string, { resource: Resource; addedAt: number }>();
  #earlierResources: Promise<void> | undefined;

  constructor(api: ResourceApi) {
    this.#api = api;
    api.onResourceAdded.addListener((resource) => this.#addResource(resource as Resource, Date.now()));
  }

  /** Returns all resources of the page whose navigation started at `timeOrigin`. */
  async listAll(timeOrigin: number): Promise<Resource[]> {
    if (timeOrigin < this.#subscribedAt) {
      this.#earlierResources ??= this.#addEarlierResources();
      await this.#earlierResources;
    }
    return this.listObserved(timeOrigin);
  }

  /** Like `listAll`, but it may lack the resources that were added before this list was created. */
  listObserved(timeOrigin: number): Resource[] {
    for (const [key, { addedAt }] of this.#entries) if (addedAt < timeOrigin) this.#entries.delete(key);
    return Array.from(this.#entries.values(), ({ resource }) => resource);
  }

  async #addEarlierResources(): Promise<void> {
    const requestedAt = Date.now();
    const resources = await new Promise<unknown[]>((resolve) => this.#api.getResources(resolve));
    for (const resource of resources) this.#addResource(resource as Resource, requestedAt);
  }

  #addResource(resource: Resource, addedAt: number): void {
    const key = `${resource.type} ${resource.url}`;
    this.#entries.delete(key);
    this.#entries.set(key, { resource, addedAt });
  }
}
