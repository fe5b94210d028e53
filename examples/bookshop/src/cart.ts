export interface Book {
  id: string;
  title: string;
  cents: number;
}

export interface Line {
  book: Book;
  quantity: number;
}

export class Cart {
  readonly lines: Line[] = [];

  add(book: Book, quantity: number): void {
    const line = this.lines.find((other) => other.book.id === book.id);
    if (line) line.quantity += quantity;
    else this.lines.push({ book, quantity });
  }

  total(): number {
    let cents = 0;
    for (const line of this.lines) cents += line.book.cents * line.quantity;
    return cents;
  }
}
