// A long list has its full height, but the kernel draws only the rows near the middle of what is in sight.

const ROWS_IN_RESERVE = 4;

class Lists {
  constructor(page, ask) {
    Object.assign(this, { page, ask, known: new WeakMap() });
    page.addEventListener("scroll", ({ target }) => target.dataset?.list && this.fill(target), { capture: true });
  }

  // After each redraw: a row that has become the current one is brought into sight.
  update() {
    this.asked = false;
    const picked = this.page.querySelector(":is(.oc-plan, .oc-candidate)[aria-pressed=true]");
    if (picked && picked.dataset.call !== this.picked) this.bringIntoSight(picked);
    this.picked = picked?.dataset.call;
    for (const list of this.page.querySelectorAll("[data-list]")) {
      if (!list.clientHeight) continue;
      const { about, current, row } = list.dataset;
      if (this.known.get(list) !== about) this.reveal(list, Number(current ?? 0) * row, Number(row));
      this.known.set(list, about);
      this.fill(list);
    }
  }

  // scrollIntoView would scroll the notebook too.
  bringIntoSight(element) {
    const region = element.closest(".oc-scroll");
    const [own, room] = [element, region].map((one) => one.getBoundingClientRect());
    region.scrollTop += Math.min(own.top - room.top - 8, Math.max(own.bottom - room.bottom + 8, 0));
  }

  reveal(list, top, row) {
    const { scrollTop, clientHeight } = list;
    const margin = Math.min(row, (clientHeight - row) / 2);
    const near = Math.min(Math.max(scrollTop, top + row + margin - clientHeight), top - margin);
    list.scrollTop = Math.abs(near - scrollTop) <= 2 * row ? near : top - clientHeight / 2;
  }

  fill(list) {
    const row = Number(list.dataset.row);
    const first = Number(list.dataset.first);
    const last = first + list.firstChild.childElementCount;
    const [top, bottom] = [list.scrollTop / row, (list.scrollTop + list.clientHeight) / row];
    const lacksAbove = first > 0 && top - ROWS_IN_RESERVE < first;
    const lacksBelow = last < Math.round(list.firstChild.offsetHeight / row) && bottom + ROWS_IN_RESERVE > last;
    const middle = Math.round((top + bottom) / 2);
    if (this.asked || !(lacksAbove || lacksBelow) || Math.abs(middle - (first + last) / 2) <= 1) return;
    this.asked = true;
    this.ask(list.dataset.list, middle);
  }
}
