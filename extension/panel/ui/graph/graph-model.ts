export type NodeId = number | string;

export interface GraphNode {
  id: NodeId;
  /** Its parent in the spanning tree, which must precede it. Undefined in the top row. */
  parent: NodeId | undefined;
  title: string;
  /** The second line. */
  detail: string;
  /** The characters to reserve, so that a change of `detail` does not move other nodes. */
  characterCount: number;
  /** The tooltip. A function is called only for a node that is drawn. */
  description: string | (() => string);
  tone?: 'hit' | 'miss' | 'put' | 'eviction' | 'neutral';
  /** Small text under a node that has no toggle. */
  note?: string | undefined;
  /** A label on the top edge. It also makes the outline dashed. */
  tag?: string | undefined;
  toggle?: { isExpanded: boolean; text: string } | undefined;
  /** It keeps its position in the layout, but is not drawn. */
  isHidden?: boolean;
  isFaded?: boolean;
  /** It is on the highlighted path, such as the running stack. */
  isActive?: boolean;
  /** It stands for omitted nodes. */
  isPlaceholder?: boolean;
}

/** An edge outside the spanning tree. */
export interface GraphLink {
  from: NodeId;
  to: NodeId;
  /** A reference is dashed, and is emphasized only while one of its ends is selected. */
  isReference?: boolean;
  isActive?: boolean;
}

export interface Graph {
  nodes: GraphNode[];
  links: GraphLink[];
  /** The spanning tree's edges get arrowheads too. */
  isDirected: boolean;
}
