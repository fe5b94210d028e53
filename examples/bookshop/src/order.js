const ITEM = /^(\d+) x (\w+)$/;

export function parseOrder(text) {
  return text.split(',').map((item) => parseItem(item.trim()));
}

function parseItem(item) {
  const match = ITEM.exec(item);
  return { quantity: Number(match[1]), id: match[2] };
}
