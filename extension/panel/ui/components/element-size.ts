import { useLayoutEffect, useRef, useState } from 'preact/hooks';

/** Measures the element that gets the ref, for the layouts that a container query cannot switch. */
export function useElementSize(): [{ current: HTMLDivElement | null }, { width: number; height: number }] {
  const ref = useRef<HTMLDivElement>(null);
  const [size, setSize] = useState({ width: 0, height: 0 });
  useLayoutEffect(() => {
    const element = ref.current as HTMLDivElement;
    const measure = (): void => {
      // A hidden panel has zero size, so the previous size is kept.
      if (element.offsetWidth > 0) setSize({ width: element.offsetWidth, height: element.offsetHeight });
    };
    measure();
    const observer = new ResizeObserver(measure);
    observer.observe(element);
    return () => observer.disconnect();
  }, []);
  return [ref, size];
}
