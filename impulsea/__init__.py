"""impulsea"""
