export interface Order {
  id: number;
  item: string;
}

export const initialOrders = { query: '', rows: [] as Order[] };
