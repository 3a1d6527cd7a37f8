/** A patched timer would trigger zone.js change detection, which may use a cache and schedule the timer again. */
export function getUnpatchedSetTimeout(): typeof setTimeout {
  return (
    (globalThis as { __zone_symbol__setTimeout?: typeof setTimeout }).__zone_symbol__setTimeout ?? setTimeout
  );
}
