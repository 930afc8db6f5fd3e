import { useEffect, useState } from "preact/hooks";
import { Button } from "./parts.js";

/**
 * A long list as pages that can be searched by id.
 * @param noun What one item is.
 * @param shownId Its page is turned to whenever it gets onto another.
 */
export function usePages<Item extends { id: string }>(
  items: readonly Item[],
  noun: string,
  { perPage, isLong, shownId }: { perPage: number; isLong: boolean; shownId?: string },
) {
  const [search, setSearch] = useState("");
  const [wantedPage, setPage] = useState(0);
  const sought = isLong ? search.trim().toLowerCase() : "";
  const found = sought ? items.filter(({ id }) => id.toLowerCase().includes(sought)) : items;
  const lastPage = Math.max(0, Math.ceil(found.length / perPage) - 1);
  const page = Math.min(wantedPage, lastPage);
  const rows = found.slice(page * perPage, (page + 1) * perPage);
  const shownPage = Math.floor(found.findIndex(({ id }) => id === shownId) / perPage);
  useEffect(() => setPage((present) => (shownPage < 0 ? present : shownPage)), [shownPage]);
  const finder = isLong && (
    <input
      type="search"
      aria-label={`Find a ${noun}`}
      placeholder="Find"
      value={search}
      onInput={(event) => setSearch(event.currentTarget.value)}
    />
  );
  const turn = (icon: "left" | "right", label: string, to: number) => (
    <Button icon={icon} label={label} look="quiet" disabled={to < 0 || to > lastPage} onClick={() => setPage(to)} />
  );
  const pager = isLong && (
    <span class="pager">
      {found.length > 0 ? `${page * perPage + 1}–${page * perPage + rows.length} of ${found.length}` : "No match"}
      {turn("left", `Previous ${noun}s`, page - 1)}
      {turn("right", `Next ${noun}s`, page + 1)}
    </span>
  );
  return { rows, finder, pager };
}
