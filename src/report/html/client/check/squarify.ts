/** After "Squarified Treemaps" by Mark Bruls, Kees Huizing and Jarke van Wijk. */

export interface Box {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

/** Divides a box in proportion to the sizes, which come largest first, into boxes that are nearly square. */
export function squarify(sizes: readonly number[], box: Box): Box[] {
  const scale = (box.width * box.height) / sum(sizes);
  const areas = sizes.map((size) => size * scale);
  const boxes: Box[] = [];
  let free = box;
  while (boxes.length < areas.length) {
    const strip = nextStrip(areas.slice(boxes.length), Math.min(free.width, free.height));
    const isWide = free.width >= free.height;
    const { laid, left } = layColumn(strip, isWide ? free : turned(free));
    boxes.push(...(isWide ? laid : laid.map(turned)));
    free = isWide ? left : turned(left);
  }
  return boxes;
}

/** A strip grows for as long as that makes its boxes squarer. */
function nextStrip(areas: readonly number[], side: number): number[] {
  const worstOf = (count: number): number => worstRatio(areas.slice(0, count), side);
  let count = 1;
  while (count < areas.length && worstOf(count + 1) <= worstOf(count)) count++;
  return areas.slice(0, count);
}

function worstRatio(strip: readonly number[], side: number): number {
  const square = (sum(strip) / side) ** 2;
  return Math.max(...strip.map((area) => Math.max(area / square, square / area)));
}

function layColumn(strip: readonly number[], free: Box): { laid: Box[]; left: Box } {
  const width = sum(strip) / free.height;
  const laid = strip.map((area, index) => {
    return { x: free.x, y: free.y + sum(strip.slice(0, index)) / width, width, height: area / width };
  });
  return { laid, left: { ...free, x: free.x + width, width: free.width - width } };
}

function turned({ x, y, width, height }: Box): Box {
  return { x: y, y: x, width: height, height: width };
}

function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}
