"""Trains Stable-Baselines3's PPO on simtwin/Network-v0, and scores it beside a random and a fixed policy."""

import argparse
import sys
import time
from collections.abc import Callable
from typing import Any

import gymnasium
import numpy as np
import torch
from stable_baselines3 import PPO
from stable_baselines3.common.vec_env import DummyVecEnv, VecNormalize

import simtwin

ENVIRONMENT = "simtwin/Network-v0"
FIRST_TEST_SEED = 1_000_000
# An action shows within a step or two, so the far future would only add noise.
DISCOUNT = 0.5


def train(scenario: str, steps: int, seed: int) -> Callable[[Any], Any]:
    env = VecNormalize(DummyVecEnv([lambda: gymnasium.make(ENVIRONMENT, scenario=scenario)]), gamma=DISCOUNT)
    try:
        model = PPO(
            "MlpPolicy",
            env,
            n_steps=min(steps, 128),
            batch_size=min(steps, 64),
            gamma=DISCOUNT,
            learning_rate=1e-3,
            policy_kwargs={"log_std_init": -1},
            seed=seed,
            device="cpu",
        ).learn(steps)
    finally:
        env.close()
    return lambda observation: model.predict(env.normalize_obs(observation), deterministic=True)[0]


def score(env: "gymnasium.Env", policy: Callable[[Any], Any], seed: int) -> float:
    """The mean reward of one episode's steps."""
    observation, _ = env.reset(seed=seed)
    rewards, truncated = [], False
    while not truncated:
        observation, reward, _, truncated, _ = env.step(policy(observation))
        rewards.append(reward)
    return float(np.mean(rewards))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scenario", default="hotspot")
    parser.add_argument("--steps", type=int, default=4096, help="to train for")
    parser.add_argument("--episodes", type=int, default=10, help="to score each policy on")
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    if min(args.steps, args.episodes) < 2:
        parser.error("--steps and --episodes are at least 2")
    torch.set_num_threads(1)  # The server needs the cores more than so small a network does.

    with gymnasium.make(ENVIRONMENT, scenario=args.scenario) as env:
        began_s = time.monotonic()
        trained = train(args.scenario, args.steps, args.seed)
        print(f"trained for {args.steps} steps in {time.monotonic() - began_s:.0f} s")
        env.action_space.seed(args.seed)
        policies: dict[str, Callable[[Any], Any]] = {
            "random": lambda _: env.action_space.sample(),
            "fixed": lambda _: np.zeros(env.action_space.shape),  # Equal shares, and plain A3.
            "PPO": trained,
        }
        for name, policy in policies.items():
            scores = [score(env, policy, FIRST_TEST_SEED + episode) for episode in range(args.episodes)]
            error = np.std(scores, ddof=1) / np.sqrt(len(scores))
            print(f"{name:7} mean reward {np.mean(scores):.3f} +- {error:.3f}", flush=True)


if __name__ == "__main__":
    try:
        main()
    except (simtwin.TwinError, FileNotFoundError, ValueError) as refusal:
        sys.exit(str(refusal))
    except KeyboardInterrupt:
        sys.exit(130)
