// The content of a Blob or an ImageBitmap cannot be read synchronously, but its size can.

import { callBuiltInGetter, getBitmapWidth, getBlobSize } from './reflection.js';
import type { ShapeKind } from './shape.js';
import { formatCount, quoteText } from './text.js';

const BYTES_PER_PIXEL = 4;
const MAX_NAME_LENGTH = 60;

function getBitmapSize(bitmap: object): [width: number, height: number] {
  return [getBitmapWidth(bitmap), callBuiltInGetter(ImageBitmap.prototype, 'height', bitmap)];
}

/** Returns 0 for any other `kind`. */
export function getMediaBytes(object: object, kind: ShapeKind): number {
  if (kind === 'bitmap') return getBitmapSize(object).reduce((bytes, side) => bytes * side, BYTES_PER_PIXEL);
  return kind === 'blob' || kind === 'file' ? getBlobSize(object) : 0;
}

/** Returns the text between the braces of the preview. */
export function formatMedia(object: object, kind: ShapeKind): string {
  if (kind === 'bitmap') return getBitmapSize(object).join(' × ');
  const size = `${formatCount(getBlobSize(object))} bytes`;
  return kind === 'file'
    ? `${quoteText(callBuiltInGetter(File.prototype, 'name', object), MAX_NAME_LENGTH)}, ${size}`
    : size;
}
