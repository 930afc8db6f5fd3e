import { ChannelModel, type Scenario } from "simtwin";
import type { Point } from "./trails.js";

export interface Place extends Point {
  zM: number;
}

/** A unit vector: east, north and up, or along the stack's axes. */
export type Direction = readonly [number, number, number];

/** The top of the mast, and the way that the stack faces. */
export interface Site extends Place {
  azimuthDeg: number;
  downtiltDeg: number;
  /** The way that atom columns count, the way that atom rows count, and the way that the stack faces. */
  axes: readonly [Direction, Direction, Direction];
  /** Of a user's antenna above its position. */
  userHeightM: number;
  /** Channels are made of paths, and atoms have a pattern. */
  isGeometric: boolean;
  /** The aim changes the channels. */
  hasDirections: boolean;
}

const geometricModels: unknown[] = [ChannelModel.FREE_SPACE, ChannelModel.TR38901, ChannelModel.PATHS];

export function siteOf(scenario?: Scenario, settings?: Partial<Pick<Site, "azimuthDeg" | "downtiltDeg">>): Site {
  const { radio, channel } = scenario ?? {};
  const { xM = 0, yM = 0, zM = 0 } = radio?.position ?? {};
  const azimuthDeg = settings?.azimuthDeg ?? radio?.azimuthDeg ?? 90;
  const downtiltDeg = settings?.downtiltDeg ?? radio?.downtiltDeg ?? 90;
  const [turn, tilt] = [(azimuthDeg * Math.PI) / 180, (downtiltDeg * Math.PI) / 180];
  const [east, north] = [Math.cos(turn), Math.sin(turn)];
  const isGeometric = geometricModels.includes(channel?.model);
  return {
    xM,
    yM,
    zM: zM + (radio?.heightM ?? 0),
    azimuthDeg,
    downtiltDeg,
    axes: [
      [north, -east, 0],
      [Math.sin(tilt) * east, Math.sin(tilt) * north, Math.cos(tilt)],
      [Math.cos(tilt) * east, Math.cos(tilt) * north, -Math.sin(tilt)],
    ],
    userHeightM: channel?.userHeightM ?? 0,
    isGeometric,
    hasDirections: isGeometric || ((channel?.ricianFactor ?? 0) > 0 && channel?.model !== ChannelModel.FILE),
  };
}

/** Along the stack's axes, toward the antenna of a user at this place. */
export function directionTo(site: Site, { xM, yM, zM }: Place): Direction {
  const east = xM - site.xM;
  const north = yM - site.yM;
  const up = zM + site.userHeightM - site.zM;
  const distanceM = Math.sqrt(east * east + north * north + up * up) || 1;
  const along = (axis: Direction) => (axis[0] * east + axis[1] * north + axis[2] * up) / distanceM;
  return [along(site.axes[0]), along(site.axes[1]), along(site.axes[2])];
}
