const ITEM = /^(\d+) x (\w+)$/;

export function parseOrder(text) {
  return text.split(',').map((item) => parseItem(item.trim()));
}

function parseItem(item) {
  const { quantity, id } = readItem(item);
  return { quantity: Number(quantity), id };
}

function readItem(item) {
  const match = ITEM.exec(item);
  if (match) return { quantity: match[1], id: match[2] };
}
